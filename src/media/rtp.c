/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "media/rtp.h"

#include "base/bytes.h"

#define VERSION_MASK 0xc0
#define VERSION_2 0x80
#define PADDING_BIT 0x20
#define EXTENSION_BIT 0x10
#define SOURCE_COUNT_MASK 0x0f
#define MARKER_BIT 0x80

gboolean
tc_rtp_parse (TcRtpPacket *self, const guint8 *datagram, gsize size)
{
  gsize start;
  gsize padding;

  if (size < TC_RTP_HEADER_SIZE || (datagram[0] & VERSION_MASK) != VERSION_2)
    return FALSE;

  start = TC_RTP_HEADER_SIZE + 4 * (gsize) (datagram[0] & SOURCE_COUNT_MASK);
  if ((datagram[0] & EXTENSION_BIT) != 0)
    {
      if (start + 4 > size)
        return FALSE;
      start += 4 + 4 * (gsize) tc_read_be16 (datagram + start + 2);
    }

  padding = (datagram[0] & PADDING_BIT) != 0 ? datagram[size - 1] : 0;
  if (start + padding > size)
    return FALSE;

  *self = (TcRtpPacket){ .marker = (datagram[1] & MARKER_BIT) != 0,
                         .payload_type = datagram[1] & ~MARKER_BIT,
                         .sequence = tc_read_be16 (datagram + 2),
                         .timestamp = tc_read_be32 (datagram + 4),
                         .ssrc = tc_read_be32 (datagram + 8),
                         .payload = datagram + start,
                         .payload_size = size - start - padding };
  return TRUE;
}

void
tc_rtp_write_header (const TcRtpPacket *self, guint8 out[TC_RTP_HEADER_SIZE])
{
  out[0] = VERSION_2;
  out[1] = (self->marker ? MARKER_BIT : 0) | self->payload_type;
  tc_write_be16 (out + 2, self->sequence);
  tc_write_be32 (out + 4, self->timestamp);
  tc_write_be32 (out + 8, self->ssrc);
}
