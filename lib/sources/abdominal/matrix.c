#include "sources/abdominal/matrix.h"

#include <math.h>

#include <gsl/gsl_eigen.h>

void ctg_covariance(const ctg_lead_buffer *buffer, double *matrix) {
    int size = buffer->leads;
    for (int a = 0; a < size; a++)
        for (int b = 0; b <= a; b++)
            matrix[a * size + b] = matrix[b * size + a] =
                (double)ctg_inner_product(ctg_buffer_lead(buffer, a), ctg_buffer_lead(buffer, b),
                                          buffer->length) /
                buffer->length;
}

bool ctg_eigen(double *matrix, int size, double *values, double *vectors, ctg_error *error) {
    size_t n = (size_t)size;
    gsl_eigen_symmv_workspace *work = gsl_eigen_symmv_alloc(n);
    if (!work)
        return CTG_NO_MEMORY(error);
    gsl_matrix_view input = gsl_matrix_view_array(matrix, n, n);
    gsl_matrix_view columns = gsl_matrix_view_array(vectors, n, n);
    gsl_vector_view diagonal = gsl_vector_view_array(values, n);
    gsl_eigen_symmv(&input.matrix, &diagonal.vector, &columns.matrix, work);
    gsl_eigen_symmv_sort(&diagonal.vector, &columns.matrix, GSL_EIGEN_SORT_VAL_DESC);
    gsl_eigen_symmv_free(work);
    return true;
}

/* GSL's own gives up on a singular matrix, which leads that repeat one another make. */
void ctg_cholesky(double *matrix, int size, double least) {
    for (int row = 0; row < size; row++)
        for (int column = 0; column <= row; column++) {
            double rest = matrix[row * size + column];
            for (int k = 0; k < column; k++)
                rest -= matrix[row * size + k] * matrix[column * size + k];
            matrix[row * size + column] = column == row ? sqrt(rest > least ? rest : least)
                                                        : rest / matrix[column * size + column];
        }
}

void ctg_cholesky_solve(const double *factor, int size, double *vector) {
    for (int row = 0; row < size; row++) {
        for (int k = 0; k < row; k++)
            vector[row] -= factor[row * size + k] * vector[k];
        vector[row] /= factor[row * size + row];
    }
    for (int row = size - 1; row >= 0; row--) {
        for (int k = row + 1; k < size; k++)
            vector[row] -= factor[k * size + row] * vector[k];
        vector[row] /= factor[row * size + row];
    }
}
