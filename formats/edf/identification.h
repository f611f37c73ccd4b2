/* The facts in the two fields of an EDF header that identify the patient and the recording. */
#ifndef CTG_FORMATS_EDF_IDENTIFICATION_H
#define CTG_FORMATS_EDF_IDENTIFICATION_H

#include "core/metadata.h"

/** Adds the same keys for any text, with empty values where need be. False if memory runs out. */
bool edf_read_identification(const char *patient, const char *recording, ctg_metadata *metadata,
                             ctg_error *error);

/**
 * Cuts the patient's field into the code, sex, date of birth, name and remainder of EDF+. If it has
 * another form, all of it is taken for the name. An unknown part is empty.
 */
enum { EDF_CODE, EDF_SEX, EDF_BIRTHDATE, EDF_NAME, EDF_REMAINDER, EDF_SUBFIELDS };
void edf_split_patient(char *text, const char *parts[EDF_SUBFIELDS]);

#endif
