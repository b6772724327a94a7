"""Serves the users with the least power, and beams the rest at the target, unheard by them."""

import cvxpy as cp
import numpy as np

p = dict(np.load("problems.npz"))
count, most_users, antennas = p["H"].shape
Wc = np.zeros((count, antennas, most_users), complex)
Wr = np.zeros((count, antennas, 1), complex)
infeasible = np.zeros(count, bool)

for n, users in enumerate(p["users"]):
    H, a = p["H"][n, :users], p["target_steering"][n, :, 0]
    W = cp.Variable((antennas, users), complex=True)
    rules = [cp.norm(W, "fro") <= np.sqrt(p["power"][n])]
    for k in range(users):
        heard = cp.hstack([H[k] @ W, np.sqrt(p["user_noise"][n, k : k + 1])])
        rules.append(cp.norm(heard) <= np.sqrt(1 + 1 / p["user_sinr"][n, k]) * cp.real(heard[k]))
    cp.Problem(cp.Minimize(cp.norm(W, "fro")), rules).solve(cp.CLARABEL)
    if W.value is None:
        infeasible[n] = True
        continue
    beam = a - np.linalg.pinv(H) @ H @ a
    spare = max(0, p["power"][n] - np.linalg.norm(W.value) ** 2)
    Wc[n, :, :users], Wr[n, :, 0] = W.value, beam * np.sqrt(spare) / np.linalg.norm(beam)

np.savez("least_power.npz", fingerprint=p["fingerprint"], Wc=Wc, Wr=Wr, infeasible=infeasible)
