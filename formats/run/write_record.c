/* ctg_write_record(): the analysis "convert", on one record and into one file. */
#include <strings.h>

#include "core/c_locale.h"
#include "ctg/io.h"
#include "formats/convert/convert.h"
#include "formats/run/run.h"
#include "formats/stream/output.h"

static bool convert_into(ctg_run *run, const char *path, ctg_record *record, ctg_error *error) {
    const convert_settings *settings = run->options;
    ctg_output output;
    if (!ctg_run_settle(run, error) || !ctg_output_open(&output, path, false, error))
        return false;
    ctg_writer writer =
        ctg_writer_on(output.file, path, settings->format == TO_JSON ? CTG_JSON : CTG_CSV);
    writer.tool = "libctg";
    ctg_job job = {.settings = run->settings,
                   .options = settings,
                   .analysis = run->settings->analysis,
                   .record = record,
                   .sink = &writer.sink};
    bool done = ctg_run_work(run)(&job, error);
    ctg_writer_clear(&writer);
    if (!done)
        ctg_output_abandon(&output);
    return done && ctg_output_commit(&output, error);
}

bool ctg_write_record(const char *path, ctg_record *record, unsigned kind, ctg_error *error) {
    if (kind == 0 || kind > CTG_EVENTS || (kind & (kind - 1)) != 0)
        return CTG_FAIL_AS(error, CTG_ERROR_OPTION, "%u is not one kind of data", kind);
    ctg_saved_locale saved = ctg_enter_c_locale();
    ctg_run run;
    bool done = ctg_run_open(&run, ctg_convert_definition.name, error);
    if (done) {
        convert_settings *settings = run.options;
        settings->kind = ffs((int)kind) - 1;
        done =
            convert_choose_format(settings, path, error) && convert_into(&run, path, record, error);
    }
    ctg_run_clear(&run);
    ctg_leave_c_locale(saved);
    return done;
}
