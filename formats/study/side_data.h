/* Takes from a record what one side of a comparison needs: values, beats, events or movements. */
#ifndef CTG_FORMATS_STUDY_SIDE_DATA_H
#define CTG_FORMATS_STUDY_SIDE_DATA_H

#include "formats/stream/format.h"
#include "formats/study/side.h"

/** Derives it within the side's range. Values go to the side's series, the rest stays in `record`.
 */
bool ctg_side_take_data(ctg_side *side, ctg_record *record, const ctg_side_loading *loading,
                        ctg_error *error);

/** Takes the side's column of a table whose rows are paired as they are written. */
bool ctg_side_take_rows(ctg_side *side, ctg_record *record, const ctg_pairing *pairing,
                        const ctg_side_loading *loading, ctg_error *error);

#endif
