// Small symmetric positive definite systems, row-major (Golub and Van Loan, "Matrix Computations", section 4.2).

/** Overwrites the lower triangle, which is all that is read, with its Cholesky factor. False if it is not definite. */
export function factorise(matrix: Float64Array, size: number): boolean {
  for (let a = 0; a < size; a++) {
    for (let b = 0; b <= a; b++) {
      let rest = matrix[a * size + b];
      for (let l = 0; l < b; l++) rest -= matrix[a * size + l] * matrix[b * size + l];
      if (a === b && !(rest > 0)) return false;
      matrix[a * size + b] = a === b ? Math.sqrt(rest) : rest / matrix[b * size + b];
    }
  }
  return true;
}

/** Overwrites `target` with the solution, given the factor from `factorise`. */
export function solveFactorised(factor: Float64Array, target: Float64Array): Float64Array {
  const size = target.length;
  for (let a = 0; a < size; a++) {
    for (let l = 0; l < a; l++) target[a] -= factor[a * size + l] * target[l];
    target[a] /= factor[a * size + a];
  }
  for (let a = size - 1; a >= 0; a--) {
    for (let l = a + 1; l < size; l++) target[a] -= factor[l * size + a] * target[l];
    target[a] /= factor[a * size + a];
  }
  return target;
}
