#include "formats/audio/container.h"

#include "core/array.h"
#include "formats/audio/bytes.h"

enum { ADTS_HEADER_BYTES = 7, ADTS_RUN_FRAMES = 3, OGG_PACKET_AT = 28, CAF_CODEC_AT = 28 };

/* AAC in the transport stream of ISO/IEC 13818-7. */
static size_t adts_length(ctg_bytes bytes) {
    if (bytes.count < ADTS_HEADER_BYTES || bytes.data[0] != 0xff || (bytes.data[1] & 0xf6) != 0xf0)
        return 0;
    size_t length = ctg_big_endian(bytes.data + 3, 3) >> 5 & 0x1fff;
    return length > ADTS_HEADER_BYTES ? length : 0;
}

/* The storage format of RFC 4867: a zero bit, the type, a bit for "not damaged", two zero bits. */
static size_t amr_length(ctg_bytes bytes, const uint8_t lengths[16]) {
    enum { NO_DATA = 15 };
    if (bytes.count == 0 || bytes.data[0] & 0x83)
        return 0;
    int type = bytes.data[0] >> 3;
    return bytes.data[0] & 4 || type == NO_DATA ? lengths[type] : 0;
}

static size_t narrowband_length(ctg_bytes bytes) {
    static const uint8_t lengths[16] = {13, 14, 16, 18, 20, 21, 27, 32, 6, [15] = 1};
    return amr_length(bytes, lengths);
}

static size_t wideband_length(ctg_bytes bytes) {
    static const uint8_t lengths[16] = {18, 24, 33, 37, 41, 47, 51, 59, 61, 6, [14] = 1, 1};
    return amr_length(bytes, lengths);
}

/* A box of ISO/IEC 14496-12. */
static uint64_t box_length(ctg_bytes header, bool *is_start) {
    *is_start = ctg_has_signature(header, 4, "ftyp");
    uint64_t length = ctg_big_endian(header.data, 4);
    return length == 1 ? ctg_big_endian(header.data + 8, 8) : length;
}

static bool is_asf(ctg_bytes head) {
    return ctg_has_signature(head, 0, "\x30\x26\xb2\x75\x8e\x66\xcf\x11");
}

static uint64_t asf_object_length(ctg_bytes header, bool *is_start) {
    *is_start = is_asf(header);
    return ctg_little_endian(header.data + 16, 8);
}

static bool has_one_of(ctg_bytes head, size_t offset, const char *const *signatures) {
    while (*signatures && !ctg_has_signature(head, offset, *signatures))
        signatures++;
    return *signatures != NULL;
}

/* Photographs use the same boxes. Old QuickTime files have no box that names their type. */
static bool is_mp4(ctg_bytes head) {
    static const char *const boxes[] = {"ftyp", "moov", "mdat", "wide", "free", "skip", NULL};
    static const char *const pictures[] = {"hei", "mif1", "msf1", "avi", "crx ", NULL};
    return has_one_of(head, 4, boxes) && memchr(head.data, 0, head.count) &&
           !has_one_of(head, 8, pictures);
}

static bool is_adts(ctg_bytes head) {
    for (int i = 0; i < ADTS_RUN_FRAMES; i++) {
        size_t length = adts_length(head);
        if (length == 0)
            return false;
        head = ctg_bytes_from(head, length);
    }
    return true;
}

const ctg_container *ctg_find_container(ctg_bytes head) {
    static const ctg_container mp4 = {"MP4 (as in .m4a, .mp4, .mov and .3gp)", "mov",
                                      .object_length = box_length},
                               asf = {"Windows Media (as in .wma)", "asf",
                                      .object_length = asf_object_length},
                               webm = {.name = "WebM or Matroska", .demuxer = "matroska"},
                               avi = {.name = "AVI", .demuxer = "avi"},
                               ogg = {.name = "Ogg with video, FLAC or Speex", .demuxer = "ogg"},
                               caf = {.name = "CAF with AAC or Opus", .demuxer = "caf"},
                               aac = {"AAC", "aac", .header = "", .frame_length = adts_length},
                               amr = {"AMR", "amr", .header = "#!AMR\n",
                                      .frame_length = narrowband_length},
                               amr_wb = {"AMR-WB", "amr", .header = "#!AMR-WB\n",
                                         .frame_length = wideband_length};
    static const char *const ogg_codecs[] = {"\200theora", "fishead", "\177FLAC", "Speex", NULL};
    static const char *const caf_codecs[] = {"aac", "opus", NULL};
    if (is_mp4(head))
        return &mp4;
    if (ctg_has_signature(head, 0, "\x1a\x45\xdf\xa3"))
        return &webm;
    if (is_asf(head))
        return &asf;
    if (ctg_has_signature(head, 0, "RIFF") && ctg_has_signature(head, 8, "AVI "))
        return &avi;
    if (ctg_has_signature(head, 0, "OggS") && has_one_of(head, OGG_PACKET_AT, ogg_codecs))
        return &ogg;
    if (ctg_has_signature(head, 0, "caff") && has_one_of(head, CAF_CODEC_AT, caf_codecs))
        return &caf;
    if (ctg_has_signature(head, 0, amr.header))
        return &amr;
    if (ctg_has_signature(head, 0, amr_wb.header))
        return &amr_wb;
    return is_adts(head) ? &aac : NULL;
}
