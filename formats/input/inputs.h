/* Turns operands, folders and a list of files into a list of inputs, each with a name of its own.
 */
#ifndef CTG_FORMATS_INPUT_INPUTS_H
#define CTG_FORMATS_INPUT_INPUTS_H

#include "formats/input/folder.h"

/**
 * Lists the inputs, leaving out what `settings` name as output, and reports its own errors and
 * warnings. Returns false if there is nothing to work on. Clear `inputs` either way.
 */
bool ctg_list_inputs(const ctg_settings *settings, ctg_inputs *inputs);
#endif
