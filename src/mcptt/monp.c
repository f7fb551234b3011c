/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/monp.h"

#include "base/text.h"
#include "mcptt/location.h"

#define IEI_LOCATION 0x78
/* One simulator reads the table's "78" as decimal. */
#define IEI_LOCATION_MISREAD 0x4e
#define FIRST_LONG_IEI 0x78
#define FIRST_BARE_IEI 0x80

typedef struct
{
  const guint8 *data;
  gsize length;
} Octets;

/* Takes a value with a length of @width octets (Annex I) off the front of @rest. */
static gboolean
take_value (Octets *rest, gsize width, Octets *out_value)
{
  gsize length;

  if (rest->length < width)
    return FALSE;

  length = width == 2 ? (gsize) rest->data[0] << 8 | rest->data[1] : rest->data[0];
  if (rest->length - width < length)
    return FALSE;

  *out_value = (Octets){ rest->data + width, length };
  *rest = (Octets){ rest->data + width + length, rest->length - width - length };
  return TRUE;
}

static char *
to_text (Octets value)
{
  g_autofree char *text = g_strndup ((const char *) value.data, value.length);

  return tc_text_printable (text);
}

/* NULL unless it is a non-empty text. */
static char *
to_identity (Octets value)
{
  char *text =
      g_utf8_validate_len ((const char *) value.data, value.length, NULL) ? to_text (value) : NULL;

  if (tc_text_is_empty (text))
    g_clear_pointer (&text, g_free);

  return text;
}

/* Whatever is wrong here costs the position at most. */
static McpttPosition
read_optional_elements (Octets rest)
{
  while (rest.length > 0)
    {
      guint8 iei = rest.data[0];
      gboolean is_location = iei == IEI_LOCATION || iei == IEI_LOCATION_MISREAD;
      Octets value;

      rest = (Octets){ rest.data + 1, rest.length - 1 };
      if (iei >= FIRST_BARE_IEI)
        continue;
      if (!take_value (&rest, is_location || iei >= FIRST_LONG_IEI ? 2 : 1, &value))
        return (McpttPosition){ .fix = is_location ? MCPTT_FIX_UNREADABLE : MCPTT_FIX_NOT_SENT };

      if (is_location)
        {
          g_autoptr (GBytes) bytes = g_bytes_new_static (value.data, value.length);

          return mcptt_location_read_off_network (bytes);
        }
    }

  return (McpttPosition){ .fix = MCPTT_FIX_NOT_SENT };
}

McpttDatagramFate
mcptt_monp_decode (const guint8 *data, gsize length, McpttMonp *out_message)
{
  Octets values[3];
  Octets rest;

  *out_message = (McpttMonp){ 0 };
  if (length == 0)
    return MCPTT_DATAGRAM_TRUNCATED;
  if (data[0] < MCPTT_MONP_ALERT || data[0] > MCPTT_MONP_CANCEL_ACK)
    return MCPTT_DATAGRAM_FOREIGN;

  rest = (Octets){ data + 1, length - 1 };
  for (gsize i = 0; i < G_N_ELEMENTS (values); i++)
    if (!take_value (&rest, 2, &values[i]))
      return MCPTT_DATAGRAM_TRUNCATED;

  out_message->type = data[0];
  out_message->group = to_identity (values[0]);
  out_message->originating = to_identity (values[1]);

  if (out_message->type == MCPTT_MONP_ALERT)
    {
      out_message->org = to_text (values[2]);
      out_message->position = read_optional_elements (rest);
    }
  else
    out_message->sending = to_identity (values[2]);

  return out_message->group != NULL && out_message->originating != NULL
                 && (out_message->org != NULL || out_message->sending != NULL)
             ? MCPTT_DATAGRAM_ACCEPTED
             : MCPTT_DATAGRAM_FOREIGN;
}

void
mcptt_monp_clear (McpttMonp *self)
{
  g_clear_pointer (&self->group, g_free);
  g_clear_pointer (&self->originating, g_free);
  g_clear_pointer (&self->sending, g_free);
  g_clear_pointer (&self->org, g_free);
}

static void
append_value (GByteArray *datagram, gconstpointer value, gsize length)
{
  guint16 kept = (guint16) MIN (length, G_MAXUINT16);

  g_byte_array_append (datagram, (const guint8[]){ (guint8) (kept >> 8), (guint8) kept }, 2);
  g_byte_array_append (datagram, value, kept);
}

GBytes *
mcptt_monp_encode (const McpttMonp *self)
{
  const char *third = self->type == MCPTT_MONP_ALERT ? self->org : self->sending;
  GByteArray *datagram = g_byte_array_new ();

  /* An empty value may be too short for some readers. */
  if (tc_text_is_empty (third))
    third = "-";

  g_byte_array_append (datagram, &(guint8){ (guint8) self->type }, 1);
  append_value (datagram, self->group, strlen (self->group));
  append_value (datagram, self->originating, strlen (self->originating));
  append_value (datagram, third, strlen (third));

  if (self->type == MCPTT_MONP_ALERT && self->position.fix == MCPTT_FIX_KNOWN)
    {
      g_autoptr (GBytes) location = mcptt_location_write_off_network (&self->position);

      g_byte_array_append (datagram, &(guint8){ IEI_LOCATION }, 1);
      append_value (datagram, g_bytes_get_data (location, NULL), g_bytes_get_size (location));
    }

  return g_byte_array_free_to_bytes (datagram);
}
