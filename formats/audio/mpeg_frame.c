#include "formats/audio/mpeg_frame.h"

#include "formats/audio/bytes.h"

enum { VERSION_2_5, VERSION_RESERVED, VERSION_2, VERSION_1 };
enum { MODE_MONO = 3, VBRI_AT = 36, XING_HAS_FRAMES = 1 };

static int kilobits(bool is_version_1, int layer, int index) {
    static const short tables[][14] = {
        {32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448},
        {32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},
        {32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
        {32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256},
        {8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},
    };
    return tables[is_version_1 ? layer - 1 : layer == 1 ? 3 : 4][index - 1];
}

static void read_index(ctg_bytes bytes, bool is_version_1, ctg_mpeg_frame *frame) {
    static const size_t side_bytes[2][2] = {{9, 17}, {17, 32}};
    size_t at = CTG_MPEG_HEADER_BYTES + side_bytes[is_version_1][frame->channels - 1];
    if (at + 12 <= bytes.count &&
        (ctg_has_signature(bytes, at, "Xing") || ctg_has_signature(bytes, at, "Info"))) {
        frame->is_index = true;
        if (bytes.data[at + 7] & XING_HAS_FRAMES)
            frame->promised_frames = (int64_t)ctg_big_endian(bytes.data + at + 8, 4);
    } else if (VBRI_AT + 18 <= bytes.count && ctg_has_signature(bytes, VBRI_AT, "VBRI")) {
        frame->is_index = true;
        frame->promised_frames = (int64_t)ctg_big_endian(bytes.data + VBRI_AT + 14, 4);
    }
}

static bool has_sync_word(ctg_bytes bytes) {
    return bytes.count >= CTG_MPEG_HEADER_BYTES && bytes.data[0] == 0xff && bytes.data[1] >= 0xe0;
}

bool ctg_mpeg_is_free_format(ctg_bytes bytes) {
    return has_sync_word(bytes) && bytes.data[2] >> 4 == 0;
}

bool ctg_mpeg_parse(ctg_bytes bytes, ctg_mpeg_frame *frame) {
    static const int rates_hz[] = {44100, 48000, 32000};
    const uint8_t *header = bytes.data;
    if (!has_sync_word(bytes))
        return false;
    int version = header[1] >> 3 & 3, layer = 4 - (header[1] >> 1 & 3);
    int bit_rate_index = header[2] >> 4, rate_index = header[2] >> 2 & 3;
    if (version == VERSION_RESERVED || layer == 4 || bit_rate_index == 0 || bit_rate_index == 15 ||
        rate_index == 3)
        return false;
    bool is_version_1 = version == VERSION_1;
    *frame = (ctg_mpeg_frame){.layer = layer,
                              .rate_hz = rates_hz[rate_index] / (is_version_1           ? 1
                                                                 : version == VERSION_2 ? 2
                                                                                        : 4),
                              .channels = header[3] >> 6 == MODE_MONO ? 1 : 2,
                              .bits_a_second = 1000 * kilobits(is_version_1, layer, bit_rate_index),
                              .samples = layer == 1                    ? 384
                                         : layer == 3 && !is_version_1 ? 576
                                                                       : 1152};
    size_t slot_bytes = layer == 1 ? 4 : 1, padding = header[2] >> 1 & 1;
    size_t slots =
        frame->samples / 8 / slot_bytes * (size_t)frame->bits_a_second / (size_t)frame->rate_hz;
    frame->bytes = (slots + padding) * slot_bytes;
    if (layer == 3 && frame->bytes <= bytes.count)
        read_index((ctg_bytes){header, frame->bytes}, is_version_1, frame);
    return true;
}

bool ctg_mpeg_is_run(ctg_bytes bytes, int count) {
    ctg_mpeg_frame first, frame;
    if (!ctg_mpeg_parse(bytes, &first))
        return false;
    for (int i = 0; i < count; i++, bytes = ctg_bytes_from(bytes, frame.bytes)) {
        if (i >= 2 && bytes.count == 0)
            return true;
        if (!ctg_mpeg_parse(bytes, &frame) || frame.bytes > bytes.count ||
            frame.layer != first.layer || frame.rate_hz != first.rate_hz)
            return false;
    }
    return true;
}
