% Zero-forces each user to its threshold, and beams the rest at the target, unheard by them.
p = load('problems.mat');
[most_users, antennas, count] = size(p.H);
Wc = zeros(antennas, most_users, count);
Wr = zeros(antennas, 1, count);
infeasible = false(1, count);

for n = 1:count
    users = 1:p.users(n);
    H = p.H(users, :, n);
    a = p.target_steering(:, 1, n);
    W = pinv(H) * diag(sqrt(p.user_sinr(users, n) .* p.user_noise(users, n)));
    spare = p.power(n) - norm(W, 'fro')^2;
    infeasible(n) = spare < 0;
    beam = a - pinv(H) * H * a;
    Wc(:, users, n) = W;
    Wr(:, 1, n) = beam * sqrt(max(0, spare)) / norm(beam);
end

fingerprint = p.fingerprint;
save('-v7', 'zero_forcing.mat', 'fingerprint', 'Wc', 'Wr', 'infeasible');
