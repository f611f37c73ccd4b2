/* What a channel's label says of an ECG lead that is on its subject, not on the abdomen. */
#ifndef CTG_ECG_LEAD_LABEL_H
#define CTG_ECG_LEAD_LABEL_H

typedef enum {
    CTG_NO_LEAD,
    CTG_PLAIN_LEAD, /**< "ECG": whose is not said. */
    CTG_SCALP_LEAD, /**< "Direct_1", "FSE". */
    CTG_ADULT_LEAD, /**< "MLII", "ECG V1", "chest". */
} ctg_lead_kind;

ctg_lead_kind ctg_lead_kind_of(const char *label);

#endif
