/*
 * Spatial whitening by principal components, spectral whitening by a vector autoregression from the
 * Yule-Walker equations, and independent components by FastICA with deflation (Hyvärinen 1999).
 *
 * The constants were set by hand on the one-minute records of PhysioNet/CinC 2013 set A.
 */
#include "sources/abdominal/whiten.h"

#include <math.h>

#include "core/array.h"
#include "dsp/vector.h"
#include "sources/abdominal/matrix.h"

enum { CHUNK = CTG_WORKING_HZ / 10, ORDER = 11, MAX_UNKNOWNS = ORDER * CTG_MAX_COMPONENTS };
static const double LEAST_POWER = 1e-12;

static const float POWER_LIMIT = 2.0f; /* Power over the usual. */
static const double RIDGE = 0.05;      /* Of a component's power. */
static const float KNEE = 16.0f;       /* The squared size at which the cubic levels off. */
static const int ICA_STEPS = 8;

typedef struct {
    ctg_lead_buffer series; /* The power of each chunk, and a gain for each. */
    double *sorted;
} chunk_work;

static void clear_work(chunk_work *work) {
    ctg_buffer_clear(&work->series);
    free(work->sorted);
}

static bool init_work(chunk_work *work, const ctg_lead_buffer *buffer, ctg_error *error) {
    int chunks = buffer->length / CHUNK + 1;
    *work = (chunk_work){.sorted = ctg_allocate((size_t)chunks, sizeof(double), error)};
    if (work->sorted && ctg_buffer_init(&work->series, 2, chunks, error))
        return true;
    clear_work(work);
    return false;
}

/* Fills in the power of each chunk of some leads. Returns the median of those that are not 0. */
static float chunk_powers(const ctg_lead_buffer *buffer, int first, int count,
                          const chunk_work *work) {
    float *power = ctg_buffer_lead(&work->series, 0);
    int active = 0;
    for (int k = 0; k < work->series.length; k++) {
        power[k] = 0;
        for (int c = first; c < first + count; c++) {
            const float *chunk = ctg_buffer_lead(buffer, c) + k * CHUNK;
            power[k] += ctg_inner_product(chunk, chunk, CHUNK) / CHUNK;
        }
        if (power[k] > 0)
            work->sorted[active++] = power[k];
    }
    return ctg_quantile_or_zero(work->sorted, active, 0.5);
}

/* No heart is this far above its lead's usual size, and squares of more could overflow. */
static float clamp(float value) {
    const float limit = 1000;
    return value > limit ? limit : value < -limit ? -limit : value;
}

bool ctg_equalise(ctg_lead_buffer *buffer, ctg_error *error) {
    chunk_work work;
    if (!init_work(&work, buffer, error))
        return false;
    for (int c = 0; c < buffer->leads; c++) {
        float usual = chunk_powers(buffer, c, 1, &work), *lead = ctg_buffer_lead(buffer, c);
        float gain = usual > 0 ? 1 / sqrtf(usual) : 0;
        for (int i = 0; i < buffer->length; i++)
            lead[i] = clamp(lead[i] * gain);
    }
    clear_work(&work);
    return true;
}

/* Makes `limited` a copy in which strong stretches are scaled down, so that they do not dominate a
 * covariance. */
static bool limited_copy(const ctg_lead_buffer *buffer, ctg_lead_buffer *limited,
                         ctg_error *error) {
    chunk_work work;
    if (!ctg_buffer_clone(limited, buffer, error) || !init_work(&work, buffer, error))
        return false;
    float limit = POWER_LIMIT * chunk_powers(buffer, 0, buffer->leads, &work);
    float *power = ctg_buffer_lead(&work.series, 0), *gain = ctg_buffer_lead(&work.series, 1);
    for (int k = 0; k <= work.series.length; k++) {
        float strongest = fmaxf(power[k - 1], power[k]);
        gain[k] = strongest > limit ? sqrtf(limit / strongest) : 1;
    }
    for (int c = 0; c < buffer->leads; c++)
        for (int k = 0; k < work.series.length; k++) {
            float *chunk = ctg_buffer_lead(limited, c) + k * CHUNK;
            float start = gain[k], slope = (gain[k + 1] - gain[k]) / CHUNK;
            for (int i = 0; i < CHUNK; i++)
                chunk[i] *= start + slope * (float)i;
        }
    clear_work(&work);
    return true;
}

/* Lead m of `mixed` is the sum of the leads of `buffer`, weighted by column m of `weights`. */
static bool mix(const ctg_lead_buffer *buffer, const double *weights, int count,
                ctg_lead_buffer *mixed, ctg_error *error) {
    if (!ctg_buffer_init(mixed, count, buffer->length, error))
        return false;
    for (int m = 0; m < count; m++)
        for (int c = 0; c < buffer->leads; c++)
            ctg_add_scaled(ctg_buffer_lead(mixed, m), (float)weights[c * buffer->leads + m],
                           ctg_buffer_lead(buffer, c), buffer->length);
    return true;
}

bool ctg_whiten_leads(const ctg_lead_buffer *signal, const ctg_lead_buffer *noise, double floor,
                      ctg_lead_buffer *white, ctg_lead_buffer *white_noise, ctg_mixture *mixture,
                      ctg_error *error) {
    int size = signal->leads, count = 1;
    ctg_lead_buffer limited = {0};
    double *matrix = ctg_allocate((size_t)size * (size_t)(2 * size + 1), sizeof *matrix, error);
    bool done = matrix && limited_copy(noise, &limited, error);
    if (done) {
        double *vectors = matrix + size * size, *powers = vectors + size * size;
        ctg_covariance(&limited, matrix);
        done = ctg_eigen(matrix, size, powers, vectors, error);
        /* Leads that are dead, or sums of others, add no component. */
        while (count < ctg_min_int(size, CTG_MAX_COMPONENTS) && powers[count] > 1e-5 * powers[0])
            count++;
        for (int c = 0; c < size; c++)
            for (int m = 0; m < count; m++) {
                vectors[c * size + m] /= sqrt(fmax(powers[m], floor * powers[0]) + LEAST_POWER);
                mixture->gains[c][m] = (float)vectors[c * size + m];
            }
        done = done && mix(signal, vectors, count, white, error) &&
               (!white_noise || mix(noise, vectors, count, white_noise, error));
    }
    ctg_buffer_clear(&limited);
    free(matrix);
    return done;
}

typedef struct {
    int leads;
    /* [a][b][k]: the mean of lead a times lead b, k samples earlier. */
    double lagged[CTG_MAX_COMPONENTS][CTG_MAX_COMPONENTS][ORDER + 1];
    double normal[MAX_UNKNOWNS * MAX_UNKNOWNS];
    float taps[CTG_MAX_COMPONENTS][CTG_MAX_COMPONENTS][ORDER + 1]; /* Oldest sample first. */
} autoregression;

/* Solves the Yule-Walker equations. The ridge keeps empty bands from being turned up. */
static void fit(autoregression *model, const ctg_lead_buffer *noise) {
    int leads = model->leads, size = leads * ORDER;
    for (int a = 0; a < leads; a++)
        for (int b = 0; b < leads; b++)
            for (int k = 0; k <= ORDER; k++)
                model->lagged[a][b][k] =
                    (double)ctg_inner_product(ctg_buffer_lead(noise, a),
                                              ctg_buffer_lead(noise, b) - k, noise->length) /
                    noise->length;
    for (int row = 0; row < size; row++)
        for (int column = 0; column <= row; column++)
            model->normal[row * size + column] =
                model->lagged[column % leads][row % leads][row / leads - column / leads] +
                (row == column ? RIDGE : 0);
    ctg_cholesky(model->normal, size, LEAST_POWER);
    for (int a = 0; a < leads; a++) {
        double weights[MAX_UNKNOWNS];
        for (int u = 0; u < size; u++)
            weights[u] = model->lagged[a][u % leads][u / leads + 1];
        ctg_cholesky_solve(model->normal, size, weights);
        for (int u = 0; u < size; u++)
            model->taps[a][u % leads][ORDER - 1 - u / leads] = (float)-weights[u];
        model->taps[a][a][ORDER] = 1;
    }
}

static bool keep_innovation(const autoregression *model, ctg_lead_buffer *buffer,
                            ctg_error *error) {
    ctg_lead_buffer innovation;
    if (!ctg_buffer_init(&innovation, buffer->leads, buffer->length, error))
        return false;
    for (int a = 0; a < buffer->leads; a++)
        for (int b = 0; b < buffer->leads; b++)
            ctg_add_correlation(ctg_buffer_lead(&innovation, a), ctg_buffer_lead(buffer, b) - ORDER,
                                buffer->length, model->taps[a][b], ORDER + 1);
    ctg_buffer_clear(buffer);
    *buffer = innovation;
    return true;
}

bool ctg_whiten_spectrum(ctg_lead_buffer *signal, ctg_lead_buffer *noise, ctg_error *error) {
    ctg_lead_buffer limited = {0};
    autoregression *model = ctg_allocate(1, sizeof *model, error);
    bool done = model && limited_copy(noise, &limited, error);
    if (done) {
        model->leads = signal->leads;
        fit(model, &limited);
        done = keep_innovation(model, signal, error) && keep_innovation(model, noise, error);
    }
    ctg_buffer_clear(&limited);
    free(model);
    return done;
}

/* Makes column `m` a unit vector at right angles to the columns before it. */
static void orthonormalise(double *columns, int size, int m) {
    for (int other = 0; other <= m; other++) {
        double product = 0;
        for (int c = 0; c < size; c++)
            product += columns[c * size + m] * columns[c * size + other];
        for (int c = 0; c < size; c++)
            if (other < m)
                columns[c * size + m] -= product * columns[c * size + other];
            else
                columns[c * size + m] /= sqrt(product + LEAST_POWER);
    }
}

/* One fixed-point step, with a cubic that levels off so that a lone spike cannot win. */
CTG_VECTORISED static void fastica_step(const ctg_lead_buffer *white, double *columns, int m,
                                        float *source) {
    int size = white->leads, length = white->length;
    memset(source, 0, (size_t)length * sizeof *source);
    for (int c = 0; c < size; c++)
        ctg_add_scaled(source, (float)columns[c * size + m], ctg_buffer_lead(white, c), length);
    float *slope = source + length + CTG_BUFFER_MARGIN;
    for (int i = 0; i < length; i++) {
        float square = source[i] * source[i], damping = KNEE / (KNEE + square);
        slope[i] = damping * sqrtf(square * (1 + 2 * damping) / damping);
        source[i] *= square * damping;
    }
    double mean_slope = ctg_inner_product(slope, slope, length);
    for (int c = 0; c < size; c++)
        columns[c * size + m] = (ctg_inner_product(source, ctg_buffer_lead(white, c), length) -
                                 mean_slope * columns[c * size + m]) /
                                length;
    orthonormalise(columns, size, m);
}

bool ctg_independent_sources(const ctg_lead_buffer *signal, ctg_lead_buffer *sources,
                             ctg_error *error) {
    enum { SQUARE = CTG_MAX_COMPONENTS * CTG_MAX_COMPONENTS };
    int size = signal->leads;
    double matrix[SQUARE], vectors[SQUARE], powers[CTG_MAX_COMPONENTS], columns[SQUARE] = {0};
    ctg_lead_buffer white = {0}, work = {0};
    ctg_covariance(signal, matrix);
    bool done = ctg_eigen(matrix, size, powers, vectors, error);
    for (int i = 0; done && i < size * size; i++)
        vectors[i] /= sqrt(fabs(powers[i % size]) + LEAST_POWER);
    done = done && mix(signal, vectors, size, &white, error) &&
           ctg_buffer_init(&work, 2, signal->length, error);
    for (int m = 0; done && m < size; m++) {
        columns[m * size + m] = 1;
        orthonormalise(columns, size, m);
        for (int step = 0; step < ICA_STEPS && m + 1 < size; step++)
            fastica_step(&white, columns, m, ctg_buffer_lead(&work, 0));
    }
    done = done && mix(&white, columns, size, sources, error);
    ctg_buffer_clear(&white);
    ctg_buffer_clear(&work);
    return done;
}
