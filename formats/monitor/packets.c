#include "formats/monitor/packets.h"

#include "core/array.h"
#include "formats/monitor/block.h"

enum {
    PACKET_BYTES = 4,
    NO_HEARTBEAT = 253,
    SYNC = 254,
    SYNC_MARKED = 255,
    SLOWEST_BPM = 30,
    FASTEST_BPM = 240,
    CERTAIN_PACKETS = 4,
};
static const double USUAL_RATE_HZ = 2;

typedef struct {
    ctg_stream *stream;
    ctg_warnings *warnings;
    ctg_monitor_block block;
    ctg_damage damage;
    bool in_damage;
    int stray_bytes;   /* Damaged, and not yet counted as a packet. */
    bool stray_marker; /* One of them was a marked sync. */
} packet_reader;

/* Only the next sync, or the end, shows that no byte of a packet was lost. */
static bool is_packet(const uint8_t *bytes, size_t count) {
    return count >= PACKET_BYTES && bytes[0] >= SYNC && bytes[1] < SYNC && bytes[2] < SYNC &&
           bytes[3] < SYNC && (count == PACKET_BYTES || bytes[PACKET_BYTES] >= SYNC);
}

static bool is_rate_code(uint8_t byte) {
    return byte == 0 || byte == NO_HEARTBEAT || (byte >= SLOWEST_BPM && byte <= FASTEST_BPM);
}

static ctg_likeness probe_packets(ctg_bytes head, const char *path) {
    (void)path;
    size_t packets = 0;
    for (size_t i = 0; i < head.count; i++)
        packets += is_packet(head.data + i, head.count - i) && is_rate_code(head.data[i + 2]) &&
                   is_rate_code(head.data[i + 3]);
    size_t room = head.count / PACKET_BYTES;
    if (packets >= CERTAIN_PACKETS && 4 * packets >= 3 * room)
        return CTG_CERTAIN;
    return packets > 0 && 3 * packets >= room ? CTG_POSSIBLE : CTG_UNLIKE;
}

static double rate_of(uint8_t byte) {
    return byte == 0 || byte == NO_HEARTBEAT ? NAN : (double)byte;
}

/* A serial line drops bytes far more often than it adds them, so part of a packet counts as one. */
static void count_stray_bytes(packet_reader *reader) {
    if (reader->stray_bytes == 0)
        return;
    const double values[] = {NAN, NAN, NAN, reader->stray_marker ? 1 : NAN};
    ctg_monitor_add(&reader->block, values);
    reader->damage.samples++;
    reader->stray_bytes = 0;
    reader->stray_marker = false;
}

static void take_stray_byte(packet_reader *reader, const uint8_t *bytes, size_t count) {
    if (!reader->in_damage)
        ctg_damage_begin(&reader->damage, &reader->block);
    reader->in_damage = true;
    reader->damage.bytes++;
    /* A line at rest reads as a run of 255, which is no press. */
    reader->stray_marker |= bytes[0] == SYNC_MARKED && (count == 1 || bytes[1] != SYNC_MARKED);
    if (++reader->stray_bytes == PACKET_BYTES)
        count_stray_bytes(reader);
}

static void take_packet(packet_reader *reader, const uint8_t *bytes) {
    count_stray_bytes(reader);
    reader->in_damage = false;
    const double values[] = {rate_of(bytes[2]), rate_of(bytes[3]),
                             bytes[1] ? (double)bytes[1] : NAN, bytes[0] == SYNC_MARKED};
    ctg_monitor_add(&reader->block, values);
}

/* Takes what can be judged of `bytes`, and returns how many that is. */
static size_t take_bytes(packet_reader *reader, ctg_bytes bytes) {
    bool is_last = bytes.count <= PACKET_BYTES;
    size_t end = is_last ? bytes.count : bytes.count - PACKET_BYTES, at = 0;
    while (at < end && reader->block.count + 2 <= CTG_MONITOR_SAMPLES) {
        if (is_packet(bytes.data + at, bytes.count - at)) {
            take_packet(reader, bytes.data + at);
            at += PACKET_BYTES;
        } else {
            take_stray_byte(reader, bytes.data + at, bytes.count - at);
            at++;
        }
    }
    return at;
}

static ctg_read read_packets(void *state, ctg_samples *samples, ctg_error *error) {
    packet_reader *reader = state;
    while (reader->block.count == 0) {
        ctg_bytes bytes;
        if (!ctg_stream_peek(reader->stream, PACKET_BYTES + 1, &bytes, error))
            return CTG_READ_FAILED;
        if (bytes.count == 0) {
            count_stray_bytes(reader);
            ctg_damage_report(&reader->damage, &reader->block, reader->warnings);
            break;
        }
        ctg_stream_consume(reader->stream, take_bytes(reader, bytes));
    }
    return ctg_monitor_deliver(&reader->block, samples, error);
}

/* Time starts at the first sync, even if the rest of its packet is damaged. */
static bool find_first_sync(ctg_stream *stream, ctg_warnings *warnings, ctg_error *error) {
    for (int64_t skipped = 0;; skipped++) {
        ctg_bytes bytes;
        if (!ctg_stream_peek(stream, 1, &bytes, error))
            return false;
        if (bytes.count == 0)
            return CTG_FAIL(error, "holds no packet, as no byte is 254 or 255; check the format");
        if (bytes.data[0] >= SYNC) {
            if (skipped > 0)
                ctg_warn(warnings, "starts within a packet; time counts from byte %lld",
                         (long long)skipped);
            return true;
        }
        ctg_stream_consume(stream, 1);
    }
}

static void *open_packets(const ctg_input *input, ctg_record *record, ctg_error *error) {
    if (!find_first_sync(input->stream, &record->warnings, error))
        return NULL;
    packet_reader *reader = ctg_allocate(1, sizeof *reader, error);
    if (!reader)
        return NULL;
    reader->stream = input->stream;
    reader->warnings = &record->warnings;
    ctg_monitor_block *block = &reader->block;
    double rate_hz = input->options->rate_hz > 0 ? input->options->rate_hz : USUAL_RATE_HZ;
    ctg_monitor_add_channel(block, "FHR", "bpm", rate_hz, -1);
    ctg_monitor_add_channel(block, "FHR2", "bpm", rate_hz, -1);
    ctg_monitor_add_channel(block, "TOCO", "", rate_hz, -1);
    ctg_monitor_add_channel(block, "marker", "", rate_hz, -1);
    record->kinds = CTG_RECORDING;
    record->recording =
        (ctg_recording){block->channels, block->channel_count, false, read_packets, reader};
    return reader;
}

const ctg_format ctg_format_packets = {
    .name = "packets",
    .endings = " packets pkt ",
    .probe = probe_packets,
    .open = open_packets,
    .close = free,
};
