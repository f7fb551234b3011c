/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* A TcRtpPacket is the header of an RTP packet (RFC 3550 5.1), and where its payload lies. */

#define TC_RTP_HEADER_SIZE 12

typedef struct
{
  gboolean marker;
  guint8 payload_type;
  guint16 sequence;
  guint32 timestamp;
  guint32 ssrc;
  const guint8 *payload; /* within the datagram */
  gsize payload_size;
} TcRtpPacket;

gboolean tc_rtp_parse (TcRtpPacket *self, const guint8 *datagram, gsize size);
void tc_rtp_write_header (const TcRtpPacket *self, guint8 out[TC_RTP_HEADER_SIZE]);
