/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/floor/message.h"

#include <glib/gi18n.h>

#include "base/bytes.h"
#include "base/text.h"

#define HEADER_SIZE 12
#define NAME "MCPT"
#define VERSION_MASK 0xc0
#define VERSION_2 0x80
#define PADDING_BIT 0x20
#define ACK_BIT 0x10
#define SUBTYPE_MASK 0x0f
#define RTCP_APP 204
#define FIRST_LONG_FIELD 192 /* from this ID on, a length has two bytes */
#define LAST_FIELD 14
#define AUDIO_SSRC_SIZE 6

static gsize
pad (gsize size)
{
  return (size + 3) / 4 * 4;
}

/* 0 for one that we do not know. Early Release 13 numbered them from 102, and left out 107. */
static McpttFloorFields
identify_field (guint id)
{
  if (id >= 102 && id <= 116 && id != 107)
    id -= id < 107 ? 102 : 103;

  return id <= LAST_FIELD ? 1 << id : 0;
}

/* It is shown and journalled, so one that is not printable as it stands names nobody. */
static gboolean
read_talker (McpttFloorMessage *self, const guint8 *value, gsize size)
{
  g_autofree char *text = g_strndup ((const char *) value, size);
  g_autofree char *printable = tc_text_printable (text);

  if (*text == '\0' || !g_str_equal (text, printable))
    return FALSE;

  g_strlcpy (self->talker, text, sizeof self->talker);
  return TRUE;
}

static gboolean
read_value (McpttFloorMessage *self, McpttFloorFields field, const guint8 *value, gsize size)
{
  gsize expected = field == MCPTT_FIELD_AUDIO_SSRC ? AUDIO_SSRC_SIZE : 2;

  if (field == MCPTT_FIELD_TALKER)
    return read_talker (self, value, size);
  /* A cause may be followed by a phrase. */
  if (size < expected || (size > expected && field != MCPTT_FIELD_CAUSE))
    return FALSE;

  switch (field)
    {
    case MCPTT_FIELD_PRIORITY:
      self->priority = value[0];
      return TRUE;
    case MCPTT_FIELD_DURATION:
      self->duration = tc_read_be16 (value);
      return TRUE;
    case MCPTT_FIELD_CAUSE:
      self->cause = tc_read_be16 (value);
      return TRUE;
    case MCPTT_FIELD_QUEUE:
      self->queue_position = value[0];
      self->queue_priority = value[1];
      return TRUE;
    case MCPTT_FIELD_MAY_REQUEST:
      self->may_request = tc_read_be16 (value);
      return TRUE;
    case MCPTT_FIELD_SEQUENCE:
      self->sequence = tc_read_be16 (value);
      return TRUE;
    case MCPTT_FIELD_SOURCE:
      self->source = tc_read_be16 (value);
      return TRUE;
    case MCPTT_FIELD_ACKED:
      self->acked = value[0] & SUBTYPE_MASK;
      return TRUE;
    case MCPTT_FIELD_INDICATOR:
      self->indicator = tc_read_be16 (value);
      return TRUE;
    case MCPTT_FIELD_AUDIO_SSRC:
      self->audio_ssrc = tc_read_be32 (value);
      return TRUE;
    default:
      return FALSE;
    }
}

/* @size is a multiple of four, so a field's ID and length are always there. */
static gboolean
read_fields (McpttFloorMessage *self, const guint8 *body, gsize size)
{
  for (gsize at = 0; at < size;)
    {
      McpttFloorFields field = identify_field (body[at]);
      gboolean is_long = body[at] >= FIRST_LONG_FIELD;
      gsize start = at + (is_long ? 3 : 2);
      gsize length = is_long ? tc_read_be16 (body + at + 1) : body[at + 1];

      if (start + length > size)
        return FALSE;
      if ((self->fields & field) == 0 && read_value (self, field, body + start, length))
        self->fields |= field;
      at = pad (start + length);
    }

  return TRUE;
}

static gboolean
is_known_subtype (guint subtype)
{
  switch (subtype & SUBTYPE_MASK)
    {
    case MCPTT_FLOOR_GRANTED:
    case MCPTT_FLOOR_TAKEN:
    case MCPTT_FLOOR_DENY:
    case MCPTT_FLOOR_RELEASE:
    case MCPTT_FLOOR_IDLE:
    case MCPTT_FLOOR_QUEUE_INFO:
      return TRUE;
    case MCPTT_FLOOR_REQUEST:
    case MCPTT_FLOOR_REVOKE:
    case MCPTT_FLOOR_QUEUE_REQUEST:
    case MCPTT_FLOOR_ACK:
      return (subtype & ACK_BIT) == 0;
    default:
      return FALSE;
    }
}

static gboolean
is_floor_message (const guint8 *packet, gsize size)
{
  return size >= HEADER_SIZE && packet[1] == RTCP_APP && (packet[0] & PADDING_BIT) == 0
         && memcmp (packet + 8, NAME, 4) == 0 && is_known_subtype (packet[0]);
}

gboolean
mcptt_floor_read (const guint8 *datagram, gsize size, McpttFloorFunc func, gpointer data)
{
  for (gsize at = 0, length; at < size; at += length)
    {
      const guint8 *packet = datagram + at;
      McpttFloorMessage message;

      if (size - at < 4 || (packet[0] & VERSION_MASK) != VERSION_2)
        return FALSE;

      length = 4 + 4 * (gsize) tc_read_be16 (packet + 2);
      if (length > size - at)
        return FALSE;
      if (!is_floor_message (packet, length))
        continue;

      message = (McpttFloorMessage){ .kind = packet[0] & SUBTYPE_MASK,
                                     .wants_ack = (packet[0] & ACK_BIT) != 0,
                                     .ssrc = tc_read_be32 (packet + 4) };
      if (!read_fields (&message, packet + HEADER_SIZE, length - HEADER_SIZE))
        return FALSE;
      func (&message, data);
    }

  return TRUE;
}

/* @out is zeroed. Returns the value's size, which is 0 for a field that cannot be written. */
static gsize
write_value (const McpttFloorMessage *self, McpttFloorFields field, guint8 *out)
{
  switch (field)
    {
    case MCPTT_FIELD_PRIORITY:
      out[0] = self->priority;
      return 2;
    case MCPTT_FIELD_DURATION:
      return tc_write_be16 (out, self->duration);
    case MCPTT_FIELD_CAUSE:
      return tc_write_be16 (out, self->cause);
    case MCPTT_FIELD_QUEUE:
      out[0] = self->queue_position;
      out[1] = self->queue_priority;
      return 2;
    case MCPTT_FIELD_TALKER:
      return g_strlcpy ((char *) out, self->talker, sizeof self->talker);
    case MCPTT_FIELD_MAY_REQUEST:
      return tc_write_be16 (out, self->may_request);
    case MCPTT_FIELD_SEQUENCE:
      return tc_write_be16 (out, self->sequence);
    case MCPTT_FIELD_SOURCE:
      return tc_write_be16 (out, self->source);
    case MCPTT_FIELD_ACKED:
      out[0] = self->acked;
      return 2;
    case MCPTT_FIELD_INDICATOR:
      return tc_write_be16 (out, self->indicator);
    case MCPTT_FIELD_AUDIO_SSRC:
      tc_write_be32 (out, self->audio_ssrc);
      return AUDIO_SSRC_SIZE;
    default:
      return 0;
    }
}

gsize
mcptt_floor_write (const McpttFloorMessage *message, guint8 out[MCPTT_FLOOR_MAX_SIZE])
{
  gsize size = HEADER_SIZE;

  memset (out, 0, MCPTT_FLOOR_MAX_SIZE);
  for (guint8 id = 0; id <= LAST_FIELD; id++)
    {
      gsize length = write_value (message, message->fields & identify_field (id), out + size + 2);

      if (length == 0)
        continue;

      out[size] = id;
      out[size + 1] = (guint8) length;
      size += pad (2 + length);
    }

  out[0] = VERSION_2 | (message->wants_ack ? ACK_BIT : 0) | message->kind;
  out[1] = RTCP_APP;
  tc_write_be16 (out + 2, (guint16) (size / 4 - 1));
  tc_write_be32 (out + 4, message->ssrc);
  tc_write_be32 (out + 8, tc_read_be32 ((const guint8 *) NAME));
  return size;
}

McpttFloorMessage
mcptt_floor_acknowledge (const McpttFloorMessage *message, McpttFloorSource source)
{
  return (McpttFloorMessage){ .kind = MCPTT_FLOOR_ACK,
                              .fields = MCPTT_FIELD_SOURCE | MCPTT_FIELD_ACKED,
                              .source = source,
                              .acked = message->kind };
}

static const char *
explain_denial (McpttDenyCause cause)
{
  switch (cause)
    {
    case MCPTT_DENY_TAKEN:
      return _ ("Somebody else is talking.");
    case MCPTT_DENY_SERVER_ERROR:
      return _ ("The server has a fault.");
    case MCPTT_DENY_ALONE:
      return _ ("Nobody else is listening to this call.");
    case MCPTT_DENY_RETRY_LATER:
      return _ ("The server asks you to try again later.");
    case MCPTT_DENY_RECEIVE_ONLY:
      return _ ("You may only listen to this call.");
    case MCPTT_DENY_NO_RESOURCES:
      return _ ("The server has no room for your speech.");
    case MCPTT_DENY_QUEUE_FULL:
      return _ ("Too many others are waiting to talk.");
    default:
      return _ ("The server does not let you talk.");
    }
}

static const char *
explain_revocation (McpttRevokeCause cause)
{
  switch (cause)
    {
    case MCPTT_REVOKE_ALONE:
      return explain_denial (MCPTT_DENY_ALONE);
    case MCPTT_REVOKE_TOO_LONG:
      return _ ("You have talked for as long as is allowed.");
    case MCPTT_REVOKE_PRE_EMPTED:
      return _ ("Somebody with a higher priority needs to talk.");
    case MCPTT_REVOKE_NO_RESOURCES:
      return explain_denial (MCPTT_DENY_NO_RESOURCES);
    case MCPTT_REVOKE_BY_USER:
      return _ ("Another user has stopped you.");
    default:
      return _ ("The server no longer lets you talk.");
    }
}

const char *
mcptt_floor_explain (const McpttFloorMessage *message)
{
  return message->kind == MCPTT_FLOOR_REVOKE ? explain_revocation (message->cause)
                                             : explain_denial (message->cause);
}
