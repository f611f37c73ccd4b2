#include "formats/audio/ffmpeg.h"

#include <errno.h>
#include <math.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/array.h"
#include "formats/audio/child.h"
#include "formats/audio/handover.h"
#include "formats/audio/matroska.h"
#include "formats/stream/utf8.h"

#define INPUT_URL "file:/dev/fd/0"

enum { MESSAGE_BYTES = 200 };
/* Recorders stamp a block when it reaches them, so its time may be off by about one block. */
static const double STAMP_JITTER_S = 0.03;
/* Bare frames are stamped by their count, and only rounded. */
static const double STAMP_ROUNDING_S = 0.002;
/* A decoder may give nothing for its first frames, which is no loss to warn of. */
static const double DECODER_START_S = 0.3;
/* More than a recorder's two clocks drift apart in an hour. */
static const double MAX_EARLY_S = 1;

typedef struct {
    const ctg_container *container;
    ctg_warnings *warnings;
    ctg_decoder *decoder;
    ctg_handover handover;
    int log; /* A temporary file with ffmpeg's messages, or -1. */
    ctg_child child;
    ctg_matroska output;
    bool ended;

    int64_t position, gap_left; /* In frames. */
    double origin_s;            /* The time stamp of frame 0. */
    int64_t gaps, gap_frames, first_gap, first_early;
} ffmpeg_reader;

/* Every argument is a constant. With the demuxer named, no content can make ffmpeg follow a
 * playlist, and none of these demuxers opens another file unless an option tells it to. */
static bool start_ffmpeg(ffmpeg_reader *reader, ctg_error *error) {
    const char *demuxer = reader->container->demuxer;
    /* clang-format off */
    const char *const arguments[] = {
        "ffmpeg", "-nostdin", "-loglevel", "error", "-threads", "1", "-filter_threads", "1",
        "-protocol_whitelist", "file", "-format_whitelist", demuxer, "-f", demuxer, "-i", INPUT_URL,
        "-map", "0:a:0", "-map_metadata", "-1", "-map_chapters", "-1",
        "-codec:a", "pcm_f32le", "-f", "matroska", "-write_crc32", "0", "pipe:1", NULL};
    /* clang-format on */
    if ((reader->log = ctg_temporary_file(error)) < 0)
        return false;
    int failure =
        ctg_child_start(&reader->child, arguments, reader->handover.descriptor, reader->log);
    reader->output.file = reader->child.output;
    /* scripts/run looks for the last words of this message. */
    if (failure == ENOENT)
        return CTG_FAIL_AS(error, CTG_ERROR_FILE,
                           "is %s, which is read with the ffmpeg program, and that is not on the "
                           "PATH; install the package ffmpeg",
                           reader->container->name);
    return !failure || CTG_FAIL_AS(error, CTG_ERROR_FILE,
                                   "is %s, and ffmpeg, which reads it, cannot be started: %s",
                                   reader->container->name, strerror(failure));
}

/* The first line, without the "[decoder @ address] " that would differ from run to run. */
static void first_message(const ffmpeg_reader *reader, char message[MESSAGE_BYTES]) {
    char text[2 * MESSAGE_BYTES] = "";
    if (pread(reader->log, text, sizeof text - 1, 0) < 0)
        text[0] = '\0';
    text[strcspn(text, "\r\n")] = '\0';
    char *line = text;
    while (line[0] == '[' && strstr(line, "] "))
        line = strstr(line, "] ") + 2;
    if (strncmp(line, INPUT_URL ": ", strlen(INPUT_URL ": ")) == 0)
        line += strlen(INPUT_URL ": ");
    for (char *at = line; *at; at++)
        if ((uint8_t)*at < ' ' || *at == 0x7f)
            *at = ' ';
    ctg_utf8_copy(message, MESSAGE_BYTES, line, strlen(line));
}

static bool explain_failure(const ffmpeg_reader *reader, int status, const char *message,
                            ctg_error *error) {
    const char *name = reader->container->name;
    if (WIFSIGNALED(status))
        return CTG_FAIL(error, "ffmpeg was ended by signal %d while it read this file as %s",
                        WTERMSIG(status), name);
    if (strstr(message, "matches no streams"))
        return CTG_FAIL(error, "is %s with no sound track", name);
    if (strstr(message, "moov atom not found"))
        return CTG_FAIL(error,
                        "is %s without its index, so it is cut short or its recording was "
                        "never finished; copy it again",
                        name);
    return CTG_FAIL(error, "ffmpeg cannot read it as %s, and exits with status %d%s%s", name,
                    WEXITSTATUS(status), message[0] ? ": " : "", message);
}

static void warn_at_end(const ffmpeg_reader *reader, const char *message) {
    const ctg_decoder *decoder = reader->decoder;
    if (reader->handover.damage_byte >= 0)
        ctg_decoder_warn_of_stop(decoder, reader->position, reader->handover.damage_byte,
                                 reader->warnings);
    if (reader->handover.join_byte >= 0)
        ctg_warn(reader->warnings,
                 "another file is joined on at byte %lld, and was not read; give the files one by "
                 "one",
                 (long long)reader->handover.join_byte);
    if (message[0])
        ctg_warn(reader->warnings,
                 "may be cut short or damaged; %.3f s were read, and ffmpeg says: %s",
                 ctg_decoder_seconds(decoder, reader->position), message);
    if (reader->gaps > 0)
        ctg_warn(reader->warnings,
                 "%.3f s of sound are missing, in %lld gap%s, the first at %.3f s",
                 ctg_decoder_seconds(decoder, reader->gap_frames), (long long)reader->gaps,
                 reader->gaps == 1 ? "" : "s", ctg_decoder_seconds(decoder, reader->first_gap));
    if (reader->first_early > 0)
        ctg_warn(reader->warnings,
                 "from %.3f s on, its time stamps are behind its sound, as when files are joined; "
                 "times follow the sound",
                 ctg_decoder_seconds(decoder, reader->first_early));
}

/* Once the output has ended, or stopped making sense. */
static bool finish(ffmpeg_reader *reader, bool is_whole, ctg_error *error) {
    int status = 0;
    reader->ended = true;
    if (feof(reader->child.output))
        status = ctg_child_wait(&reader->child);
    else
        ctg_child_stop(&reader->child);
    char message[MESSAGE_BYTES];
    first_message(reader, message);
    if (status != 0)
        return explain_failure(reader, status, message, error);
    if (!is_whole)
        return CTG_FAIL(error, "ffmpeg sent something other than the sound that it was asked for; "
                               "check which ffmpeg is on the PATH");
    if (reader->position == 0)
        return CTG_FAIL(error, "is %s in which ffmpeg finds no sound%s%s", reader->container->name,
                        message[0] ? ": " : "", message);
    warn_at_end(reader, message);
    return true;
}

/* A block that is stamped later than the samples before it reach has a gap before it. */
static bool place_block(ffmpeg_reader *reader, ctg_error *error) {
    const ctg_matroska *output = &reader->output;
    if (reader->position == 0 && output->block_s <= STAMP_JITTER_S)
        reader->origin_s = output->block_s;
    double late_s = output->block_s - reader->origin_s - (double)reader->position / output->rate_hz;
    if (late_s < -MAX_EARLY_S && reader->first_early == 0)
        reader->first_early = reader->position;
    if (late_s <= (reader->container->frame_length ? STAMP_ROUNDING_S : STAMP_JITTER_S))
        return true;
    double frames = round(late_s * output->rate_hz);
    if (((double)reader->gap_frames + frames) * output->channels > CTG_MAX_GAP_SAMPLES)
        return CTG_FAIL(error,
                        "the gap before %.3f s passes the limit of %.0f missing samples; its time "
                        "stamp may be damaged",
                        output->block_s, CTG_MAX_GAP_SAMPLES);
    reader->gap_left = (int64_t)frames;
    if (reader->position == 0 && late_s < DECODER_START_S)
        return true;
    if (reader->gaps++ == 0)
        reader->first_gap = reader->position;
    reader->gap_frames += reader->gap_left;
    return true;
}

static bool next_block(ffmpeg_reader *reader, ctg_error *error) {
    ctg_read result = ctg_matroska_next_block(&reader->output);
    return result == CTG_READ_OK ? place_block(reader, error)
                                 : finish(reader, result == CTG_READ_END, error);
}

static bool read_ffmpeg(void *state, double *frames, size_t room, size_t *count, ctg_error *error) {
    ffmpeg_reader *reader = state;
    size_t channels = (size_t)reader->output.channels;
    for (*count = 0; *count < room && !reader->ended;) {
        double *values = frames + *count * channels;
        size_t taken = 0;
        if (reader->gap_left > 0) {
            taken = ctg_min_size(room - *count, (size_t)reader->gap_left);
            reader->gap_left -= (int64_t)taken;
            for (size_t i = 0; i < taken * channels; i++)
                values[i] = NAN;
        } else if (reader->output.frames_left > 0) {
            taken = ctg_min_size(room - *count, reader->output.frames_left);
            if (!ctg_matroska_read(&reader->output, values, taken))
                return finish(reader, false, error);
            ctg_decoder_check_floats(reader->decoder, reader->position, values, taken,
                                     reader->warnings);
        } else if (!next_block(reader, error)) {
            return false;
        }
        *count += taken;
        reader->position += (int64_t)taken;
    }
    return true;
}

static void close_ffmpeg(void *state) {
    ffmpeg_reader *reader = state;
    ctg_child_stop(&reader->child);
    if (reader->log >= 0)
        close(reader->log);
    if (reader->handover.descriptor >= 0)
        close(reader->handover.descriptor);
    free(reader);
}

bool ctg_open_ffmpeg(const ctg_input *input, const ctg_container *container, ctg_warnings *warnings,
                     ctg_decoder *decoder, ctg_error *error) {
    ffmpeg_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return false;
    *decoder =
        (ctg_decoder){.frames = -1, .read = read_ffmpeg, .close = close_ffmpeg, .state = reader};
    *reader = (ffmpeg_reader){
        .container = container, .warnings = warnings, .decoder = decoder, .log = -1};
    if (!ctg_hand_over(input, container, &reader->handover, error) ||
        !start_ffmpeg(reader, error) || !next_block(reader, error))
        return false;
    decoder->rate_hz = reader->output.rate_hz;
    decoder->channels = reader->output.channels;
    return true;
}
