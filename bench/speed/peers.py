"""Times one Python peer on one matrix, as described by a JSON argument, and prints JSON."""

import json
import sys
import time
from typing import Any, Callable

import numpy as np
import scipy
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg
from threadpoolctl import threadpool_info, threadpool_limits

rng = np.random.default_rng(1)


def signs(shape: tuple[int, ...]) -> np.ndarray:
    return 1 - 2 * rng.integers(0, 2, shape, dtype=np.int8)


def flip(matrix: Any) -> Any:
    if not scipy.sparse.issparse(matrix):
        return matrix * signs(matrix.shape)
    values = matrix.data * signs(matrix.data.shape)
    return scipy.sparse.csr_matrix((values, matrix.indices, matrix.indptr), matrix.shape)


def svd(matrix: np.ndarray) -> np.ndarray:
    return np.linalg.svd(matrix, compute_uv=False)


def gram(matrix: np.ndarray) -> np.ndarray:
    square = matrix.T @ matrix if matrix.shape[0] >= matrix.shape[1] else matrix @ matrix.T
    last = len(square) - 1
    return scipy.linalg.eigvalsh(square, subset_by_index=[last, last], check_finite=False, overwrite_a=True)


def svds(matrix: Any) -> np.ndarray:
    return scipy.sparse.linalg.svds(matrix, k=1, return_singular_vectors=False)


def pca(matrix: Any) -> object:
    """Fifty components of the centred matrix. Sparse cells are centred in the products, as Scanpy does."""
    if not scipy.sparse.issparse(matrix):
        return scipy.sparse.linalg.svds(matrix, k=50)
    means = np.asarray(matrix.mean(axis=0)).ravel()
    transposed = matrix.T

    def forward(vectors: np.ndarray) -> np.ndarray:
        return matrix @ vectors - means @ vectors

    def backward(vectors: np.ndarray) -> np.ndarray:
        return transposed @ vectors - np.multiply.outer(means, vectors.sum(axis=0))

    centred = scipy.sparse.linalg.LinearOperator(matrix.shape, forward, backward, forward, float, backward)
    return scipy.sparse.linalg.svds(centred, k=50)


TRIALS: dict[str, Callable[[Any], object]] = {
    "svd": lambda matrix: svd(flip(matrix)),
    "gram": lambda matrix: gram(flip(matrix)),
    "svds": lambda matrix: svds(flip(matrix)),
    "permute": lambda matrix: svd(rng.permuted(matrix, axis=0)),
    "pca": pca,
}


def load(job: dict[str, Any]) -> Any:
    shape = (job["rows"], job["columns"])
    values = np.fromfile(job["path"])
    if not job["sparse"]:
        return values.reshape(shape)
    indices, indptr = (np.fromfile(f"{job['path']}.{name}", np.int32) for name in ("indices", "indptr"))
    return scipy.sparse.csr_matrix((values, indices, indptr), shape)


def status_bytes(field: str) -> int:
    with open("/proc/self/status", encoding="ascii") as status:
        return next(1024 * int(line.split()[1]) for line in status if line.startswith(field))


def milliseconds_each(trial: Callable[[], object], count: int) -> float:
    start = time.perf_counter()
    for _ in range(count):
        trial()
    return 1000 * (time.perf_counter() - start) / count


def main() -> None:
    job = json.loads(sys.argv[1])
    matrix = load(job)
    if job["peer"] == "pca" and not job["sparse"]:
        matrix = np.nan_to_num(matrix - np.nanmean(matrix, axis=0))
    before = status_bytes("VmRSS")

    def trial() -> object:
        return TRIALS[job["peer"]](matrix)

    runs = []
    for threads in sorted({1, job["cores"]}):
        with threadpool_limits(threads):
            count, times = 1, [milliseconds_each(trial, 1)]
            # A slow trial needs no warming up, and one is enough.
            if times[0] < 1000:
                count = max(1, min(100, int(200 / milliseconds_each(trial, 1))))
                times = [milliseconds_each(trial, count) for _ in range(3)]
        runs.append({"threads": threads, "trials": count, "times": times})
    blas = next(library for library in threadpool_info() if library["user_api"] == "blas")
    libraries = f"NumPy {np.__version__}, SciPy {scipy.__version__}, {blas['internal_api']} {blas['version']} {blas['architecture']}"
    best = min(runs, key=lambda run: np.median(run["times"]))
    print(json.dumps({**best, "peakBytes": status_bytes("VmHWM") - before, "libraries": libraries}))


main()
