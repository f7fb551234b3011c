/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/trace.h"

#include <gio/gio.h>

#include "base/text.h"
#include "sip/dump.h"
#include "sip/trace-private.h"

#include <sofia-sip/msg_addr.h>
#include <sofia-sip/msg_header.h>
#include <sofia-sip/sofia_features.h>

#define MAX_BODY_SIZE 16384

typedef struct
{
  gint64 time;
  TcSipDirection direction;
  msg_t *msg;
} Slot;

static Slot *ring;
static guint64 count;

void
tc_sip_trace_start (void)
{
  if (ring == NULL)
    ring = g_new0 (Slot, TC_SIP_TRACE_LENGTH);
}

void
tc_sip_trace_stop (void)
{
  for (guint i = 0; ring != NULL && i < TC_SIP_TRACE_LENGTH; i++)
    g_clear_pointer (&ring[i].msg, msg_destroy);

  g_clear_pointer (&ring, g_free);
  count = 0;
}

void
tc_sip_trace_add (TcSipDirection direction, msg_t *msg)
{
  Slot *slot;

  if (ring == NULL || msg == NULL)
    return;

  slot = &ring[count++ % TC_SIP_TRACE_LENGTH];
  g_clear_pointer (&slot->msg, msg_destroy);
  *slot = (Slot){ g_get_real_time (), direction, msg_ref_create (msg) };
}

void
tc_sip_trace_add_request (nta_outgoing_t *outgoing)
{
  msg_t *msg = ring != NULL && outgoing != NULL ? nta_outgoing_getrequest (outgoing) : NULL;

  tc_sip_trace_add (TC_SIP_SENT, msg);
  g_clear_pointer (&msg, msg_destroy);
}

guint64
tc_sip_trace_get_count (void)
{
  return count;
}

const char *
tc_sip_trace_get_stack_version (void)
{
  return sofia_sip_name_version;
}

static gboolean
is_encoded (const char *text)
{
  return strcasestr (text, "Content-Transfer-Encoding") != NULL
         && g_regex_match_simple ("Content-Transfer-Encoding\\s*:\\s*(?!\\s|binary|[78]bit)", text,
                                  G_REGEX_CASELESS, 0);
}

/* People read the trace, so a body that is large or no plain text is left out. */
static char *
render (msg_t *msg)
{
  g_autoptr (GBytes) dump = NULL;
  g_autoptr (GString) text = NULL;
  g_autofree char *valid = NULL;
  g_auto (GStrv) lines = NULL;
  const char *separator;
  gsize start;
  gsize length;

  /* A message that has not been sent yet has its headers in no order. */
  msg_serialize (msg, NULL);
  dump = tc_sip_dump (msg);
  text = g_string_new_len (g_bytes_get_data (dump, NULL), (gssize) g_bytes_get_size (dump));

  separator = strstr (text->str, "\r\n\r\n");
  start = separator != NULL ? (gsize) (separator - text->str) + strlen ("\r\n\r\n") : text->len;
  length = text->len - start;
  if (length > MAX_BODY_SIZE || !g_utf8_validate_len (text->str + start, length, NULL)
      || is_encoded (text->str))
    g_string_append_printf (g_string_truncate (text, start), "[%" G_GSIZE_FORMAT " bytes left out]",
                            length);

  valid = g_utf8_make_valid (text->str, (gssize) text->len);
  lines = tc_text_printable_lines (valid);
  return g_strchomp (g_strjoinv ("\n", lines));
}

static char *
summarise (const sip_t *sip)
{
  const char *method = sip->sip_cseq != NULL ? sip->sip_cseq->cs_method_name : "?";
  g_autofree char *summary = sip->sip_status != NULL
                                 ? g_strdup_printf ("%d %.60s (%.20s)", sip->sip_status->st_status,
                                                    sip->sip_status->st_phrase, method)
                                 : g_strndup (method, 20);

  return tc_text_printable (summary);
}

static char *
name_peer (msg_t *msg)
{
  const su_addrinfo_t *info = msg_addrinfo (msg);
  g_autoptr (GSocketAddress) address =
      info->ai_addrlen > 0 ? g_socket_address_new_from_native (info->ai_addr, info->ai_addrlen)
                           : NULL;

  return G_IS_INET_SOCKET_ADDRESS (address)
             ? g_socket_connectable_to_string (G_SOCKET_CONNECTABLE (address))
             : NULL;
}

static void
entry_free (gpointer data)
{
  TcSipTraceEntry *entry = data;

  g_free (entry->peer);
  g_free (entry->summary);
  g_free (entry->text);
  g_free (entry);
}

GPtrArray *
tc_sip_trace_read (void)
{
  GPtrArray *entries = g_ptr_array_new_with_free_func (entry_free);

  for (guint64 i = count - MIN (count, TC_SIP_TRACE_LENGTH); i < count; i++)
    {
      const Slot *slot = &ring[i % TC_SIP_TRACE_LENGTH];
      TcSipTraceEntry *entry = g_new (TcSipTraceEntry, 1);

      *entry = (TcSipTraceEntry){ slot->time, slot->direction, name_peer (slot->msg),
                                  summarise (sip_object (slot->msg)), render (slot->msg) };
      g_ptr_array_add (entries, entry);
    }

  return entries;
}
