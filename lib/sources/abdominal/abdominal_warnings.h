/* Tells the user why much of an abdominal recording was lost, and of twins. */
#ifndef CTG_ABDOMINAL_ABDOMINAL_WARNINGS_H
#define CTG_ABDOMINAL_ABDOMINAL_WARNINGS_H

#include "ctg/recording.h"
#include "sources/abdominal/fetal_qrs.h"
#include "sources/abdominal/whiten.h"

typedef enum {
    CTG_NO_SIGNAL,
    CTG_NO_HEART,
    CTG_NO_SECOND_HEART,
    CTG_UNNAMED_HEART,
    CTG_FAINT_FETUS,
    CTG_LOSS_CAUSES,
} ctg_loss_cause;

/** In samples. All zeros is empty. */
typedef struct {
    double total, twins;
    double lost[CTG_LOSS_CAUSES];
    double noisy[CTG_MAX_ABDOMINAL_LEADS]; /**< Lost while that lead was noisy. */
} ctg_loss_tally;

/** Fills `tally` for the samples `from` to `to` of a window. */
void ctg_tally_window(const ctg_qrs_leads *leads, const ctg_hearts *hearts, int from, int to,
                      ctg_loss_tally *tally);

void ctg_add_tally(ctg_loss_tally *sum, const ctg_loss_tally *tally);

/** Warns of what a whole recording's tally shows, if anything. */
void ctg_warn_of_tally(const ctg_loss_tally *tally, const ctg_channel *channels, size_t count,
                       ctg_warnings *warnings);

#endif
