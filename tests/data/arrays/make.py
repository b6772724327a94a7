"""Writes the NumPy and SciPy fixtures in this folder. Run it here; make.m writes Octave's.

In every channel, the entry of trial t, user k and antenna m is 100t + 10k + m + (m - k - 0.5)j.
"""

import struct
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse

t, k, m = np.indices((4, 2, 3))
stack = 100 * t + 10 * k + m + (m - k - 0.5) * 1j
last = stack.transpose(1, 2, 0)

np.save("numpy_c.npy", stack)
np.save("numpy_fortran_single.npy", np.asfortranarray(last, dtype=np.complex64))
np.save("numpy_big_endian.npy", stack.astype(">c16"))
np.save("numpy_real_integer.npy", -stack.real.astype(">i2"))
np.save("numpy_objects.npy", np.array([stack[0], stack[0, :1]], dtype=object))
np.savez("numpy_plain.npz", stack)
np.savez_compressed("numpy_compressed.npz", G=-stack, H=stack, note="text")
np.savetxt("numpy_savetxt.csv", stack.reshape(8, 3), fmt="%.2f", delimiter=",")

others = {
    "text": "measured",
    "record": {"seed": 1},
    "cells": np.array([1, "a"], dtype=object),
    "sparse": scipy.sparse.eye(3).tocsc(),
}
scipy.io.savemat("scipy_plain.mat", {**others, "channel": last, "seed": 1})
scipy.io.savemat("scipy_single.mat", {"H": stack.astype(np.complex64)}, do_compression=True)
scipy.io.savemat("scipy_v4.mat", {"H": stack[0]}, format="4")


def element(kind: int, data: bytes) -> bytes:
    """A big-endian MAT element."""
    return struct.pack(">II", kind, len(data)) + data + bytes(-len(data) % 8)


# As MATLAB stores it on a big-endian machine: whole real parts shrink to 16 bits.
parts = [
    element(6, struct.pack(">II", 0x806, 0)),
    element(5, struct.pack(">3i", *last.shape)),
    struct.pack(">HH4s", 1, 1, b"H"),
    element(4, last.real.astype(">u2").tobytes("F")),
    element(9, last.imag.astype(">f8").tobytes("F")),
]
header = b"MATLAB 5.0 MAT-file".ljust(124) + b"\x01\x00MI"
Path("packed_big_endian.mat").write_bytes(header + element(14, b"".join(parts)))
assert np.array_equal(scipy.io.loadmat("packed_big_endian.mat")["H"], last)
