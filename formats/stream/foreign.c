#include "formats/stream/foreign.h"

#include "core/array.h"

#define MARK(text) text, sizeof(text) - 1
#define BY_SPREADSHEET "save it as .xlsx or CSV, or run 'soffice `convert-to` xlsx FILE'"
#define BY_PANDAS(function) "write it as CSV, as with pandas." function "(FILE).to_csv(NEW)"

/* The first row that fits is taken. */
static const struct {
    const char *start;
    size_t length;
    const char *within; /* Text that the head must hold too; may be NULL. */
    const char *name, *advice;
} formats[] = {
    {MARK("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), NULL,
     "an old Excel workbook (.xls), a workbook with a password, or another Office file",
     "remove any password and " BY_SPREADSHEET},
    {MARK("PK\3\4"), "opendocument.spreadsheet", "an OpenDocument spreadsheet (.ods)",
     BY_SPREADSHEET},
    {MARK("PK\3\4"), ".iwa", "an Apple Numbers document", "export it as .xlsx or CSV"},
    {MARK("PK\3\4"), ".npy", "a NumPy archive (.npz)",
     "write its arrays with scipy.io.savemat() or numpy.savetxt()"},
    {MARK("\x93NUMPY"), NULL, "a NumPy array (.npy)",
     "write it with scipy.io.savemat() or numpy.savetxt()"},
    {MARK("<?xml"), "office:spreadsheet", "an XML spreadsheet", BY_SPREADSHEET},
    {MARK("<?xml"), "<office:document", "a flat OpenDocument file (.fods)", BY_SPREADSHEET},
    {MARK("<html"), "<table", "a table in HTML", BY_SPREADSHEET},
    {MARK("# Created by Octave"), "\n# type: scalar", "in Octave's own text format",
     "in Octave, load it and save it with 'save -v7'"},
    {MARK("Octave-1-"), NULL, "in Octave's own binary format",
     "in Octave, load it and save it with 'save -v7'"},
    {MARK("\x89HDF\r\n\x1a\n"), NULL, "an HDF5 file without MATLAB's header",
     "write its data sets with scipy.io.savemat(), or from Octave with 'save -v7'"},
    {MARK("PAR1\x15"), NULL, "a Parquet table", BY_PANDAS("read_parquet")},
    {MARK("ARROW1\0"), NULL, "an Arrow or Feather table", BY_PANDAS("read_feather")},
    {MARK("$FL2@(#)"), NULL, "an SPSS file (.sav)", BY_PANDAS("read_spss")},
    {MARK("<stata_dta>"), NULL, "a Stata file (.dta)", BY_PANDAS("read_stata")},
    {MARK("RDX3\nX\n"), NULL, "R's data (.RData)", "in R, load() it and use write.csv()"},
    {MARK("RDX2\nX\n"), NULL, "R's data (.RData)", "in R, load() it and use write.csv()"},
    {MARK("X\n\0\0\0"), NULL, "R's data (.rds)", "in R, use write.csv(readRDS(FILE), NEW)"},
    {MARK("SQLite format 3\0"), NULL, "an SQLite database",
     "write a table as CSV, as with 'sqlite3 -csv -header'"},
    {MARK("%PDF-"), NULL, "a PDF document",
     "export the recording itself, as EDF or CSV, from the program that made it"},
};

bool ctg_refuse_foreign(ctg_bytes head, ctg_error *error) {
    for (size_t f = 0; f < CTG_COUNT(formats); f++) {
        const char *within = formats[f].within;
        if (head.count >= formats[f].length &&
            memcmp(head.data, formats[f].start, formats[f].length) == 0 &&
            (!within || memmem(head.data, head.count, within, strlen(within))))
            return CTG_FAIL(error, "is %s, which is not read; %s", formats[f].name,
                            formats[f].advice);
    }
    return true;
}
