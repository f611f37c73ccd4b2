/* Where an EDF header keeps what. Every field is text, padded with spaces. */
#ifndef CTG_FORMATS_EDF_FIELDS_H
#define CTG_FORMATS_EDF_FIELDS_H

#include <stddef.h>

/** The header is one such part for the file and one for each signal. */
enum { EDF_PART_BYTES = 256, EDF_NUMBER_BYTES = 8, EDF_TEXT_SIZE = 2 * 80 + 1 };
enum { EDF_MAX_RECORD_BYTES = 32 << 20 };

typedef struct {
    size_t offset, width;
} edf_field;

#define EDF_VERSION ((edf_field){0, 8})
#define EDF_PATIENT ((edf_field){8, 80})
#define EDF_RECORDING ((edf_field){88, 80})
#define EDF_DATE ((edf_field){168, 8})
#define EDF_TIME ((edf_field){176, 8})
#define EDF_HEADER_BYTES ((edf_field){184, 8})
#define EDF_VARIANT ((edf_field){192, 44})
#define EDF_RECORD_COUNT ((edf_field){236, 8})
#define EDF_DURATION ((edf_field){244, 8})
#define EDF_SIGNAL_COUNT ((edf_field){252, 4})

/* A signal's fields, for edf_signal_field(). */
#define EDF_LABEL ((edf_field){0, 16})
#define EDF_TRANSDUCER ((edf_field){16, 80})
#define EDF_UNIT ((edf_field){96, 8})
#define EDF_PHYSICAL_MIN ((edf_field){104, 8})
#define EDF_PHYSICAL_MAX ((edf_field){112, 8})
#define EDF_DIGITAL_MIN ((edf_field){120, 8})
#define EDF_DIGITAL_MAX ((edf_field){128, 8})
#define EDF_SAMPLES ((edf_field){216, 8})

/** All the labels come first, then all the transducers, and so on. */
static inline edf_field edf_signal_field(edf_field field, size_t index, size_t count) {
    return (edf_field){EDF_PART_BYTES + field.offset * count + field.width * index, field.width};
}

#define EDF_ANNOTATIONS_LABEL "EDF Annotations"

/* What EDF has no field for, we note in words after these; ctg-edf(5) lists them. */
#define EDF_OUR_EQUIPMENT " ctg-convert"
#define EDF_OUR_DATE " date="
#define EDF_OUR_TRANSDUCER "ctg "

#endif
