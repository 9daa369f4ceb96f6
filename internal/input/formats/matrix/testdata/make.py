"""Writes the matrix of matrix_test.go with NumPy and SciPy. Run it in this folder."""
import numpy as np
import scipy.io
import scipy.sparse

a = np.array([[1, 0, -2, 0], [0, 0, 0, 0], [3, 4, 0, 5]], dtype=float)

np.save("c_order.npy", a)
np.save("fortran_float32.npy", np.asfortranarray(a, dtype="<f4"))
np.save("big_endian_int16.npy", a.astype(">i2"))
with open("version_2.npy", "wb") as f:
    np.lib.format.write_array(f, a.astype("<i8"), version=(2, 0))
np.savez_compressed("named.npz", J=a, row_names=["a", "b", "c"], col_names=[b"p", b"q", b"r", b"s"])
for form in ("csr", "csc", "coo"):
    scipy.sparse.save_npz(f"sparse_{form}.npz", scipy.sparse.coo_matrix(a).asformat(form))
scipy.io.mmwrite("array.mtx", a)
scipy.io.mmwrite("sparse.mtx", scipy.sparse.coo_matrix(a))
np.savetxt("savetxt.txt", a)

np.save("other/fortran_cube.npy", np.asfortranarray(np.arange(24.0).reshape(2, 3, 4)))
np.save("other/complex.npy", a * 1j)
np.save("other/nan.npy", np.where(a == 4, np.nan, a))
np.save("other/pickled.npy", scipy.sparse.csr_matrix(a))
np.savez("other/two.npz", J=a, noise=a[0])
scipy.sparse.save_npz("other/dia.npz", scipy.sparse.dia_matrix(a))
np.savez("other/outside.npz", format="csr", shape=(1, 2), data=[1.0], indices=[2], indptr=[0, 1])
np.savez("other/falling.npz", format="csr", shape=(3, 2), data=[1.0], indices=[0], indptr=[0, 1, 0, 1])
np.savez("other/vast.npz", format="coo", shape=(10**12, 2), data=[1.0], row=[0], col=[0])
