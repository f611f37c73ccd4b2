/* Small symmetric matrices, stored whole by rows. */
#ifndef CTG_ABDOMINAL_MATRIX_H
#define CTG_ABDOMINAL_MATRIX_H

#include "sources/abdominal/lead_buffer.h"

/** Fills `matrix` with the mean products of the buffer's leads. */
void ctg_covariance(const ctg_lead_buffer *buffer, double *matrix);

/**
 * Destroys `matrix`, and gives its eigenvalues, largest first, and an eigenvector in each column of
 * `vectors`. Returns false if memory runs out.
 */
bool ctg_eigen(double *matrix, int size, double *values, double *vectors, ctg_error *error);

/** Replaces the lower triangle by its Cholesky factor. A pivot below `least` is raised to it. */
void ctg_cholesky(double *matrix, int size, double least);

/** Replaces `vector` by the solution of the system whose Cholesky factor is `factor`. */
void ctg_cholesky_solve(const double *factor, int size, double *vector);

#endif
