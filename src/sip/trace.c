/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/trace.h"

#include <gio/gio.h>

#include "base/text.h"
#include "sip/trace-private.h"

#include <sofia-sip/msg_addr.h>
#include <sofia-sip/msg_header.h>
#include <sofia-sip/sofia_features.h>

#define MAX_BODY_SIZE 16384
#define REMOVED "[removed]"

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

/* A body that cannot be searched for secrets is left out. */
static char *
read_body (const sip_t *sip, const char *head)
{
  g_autoptr (GString) body = g_string_new (NULL);

  for (const sip_payload_t *piece = sip->sip_payload; piece != NULL; piece = piece->pl_next)
    g_string_append_len (body, piece->pl_data, (gssize) piece->pl_len);

  if (body->len > MAX_BODY_SIZE || !g_utf8_validate_len (body->str, body->len, NULL)
      || is_encoded (head) || is_encoded (body->str))
    return g_strdup_printf ("[%" G_GSIZE_FORMAT " bytes left out]", body->len);

  return g_string_free (g_steal_pointer (&body), FALSE);
}

static char *
read_head (msg_t *msg)
{
  g_autoptr (GString) head = g_string_new (NULL);

  /* Encodes the headers that the stack has changed, or has not sent yet. */
  msg_serialize (msg, NULL);
  msg_prepare (msg);

  for (const msg_header_t *fragment = *msg_chain_head (msg); fragment != NULL;
       fragment = fragment->sh_succ)
    if (fragment->sh_data != NULL && fragment->sh_class != sip_payload_class)
      g_string_append_len (head, fragment->sh_data, (gssize) fragment->sh_len);

  return g_utf8_make_valid (head->str, (gssize) head->len);
}

static char *
render (msg_t *msg, const GRegex *secrets)
{
  g_autofree char *head = read_head (msg);
  g_autofree char *body = read_body (sip_object (msg), head);
  g_autofree char *whole = g_strconcat (head, body, NULL);
  g_autofree char *clean = g_regex_replace (secrets, whole, -1, 0, "\\1" REMOVED, 0, NULL);
  g_auto (GStrv) lines = tc_text_printable_lines (clean != NULL ? clean : REMOVED);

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
  /* In each branch, the group is what stays. */
  g_autoptr (GRegex) secrets = g_regex_new (
      "(?|^([\\w-]*(?:Authorization|Authentication-Info)[ \\t]*:[ \\t]*).*(?:\\R[ \\t].*)*"
      "|^(a=(?:crypto|key-mgmt):).*"
      "|(<(?:[\\w.-]+:)?mcptt-access-token\\b[^<>]*(?<!/)>)"
      "(?s:.*?)(?=</(?:[\\w.-]+:)?mcptt-access-token|\\z))",
      G_REGEX_CASELESS | G_REGEX_MULTILINE | G_REGEX_NEWLINE_ANYCRLF, 0, NULL);
  GPtrArray *entries = g_ptr_array_new_with_free_func (entry_free);

  for (guint64 i = count - MIN (count, TC_SIP_TRACE_LENGTH); i < count; i++)
    {
      const Slot *slot = &ring[i % TC_SIP_TRACE_LENGTH];
      TcSipTraceEntry *entry = g_new (TcSipTraceEntry, 1);

      *entry = (TcSipTraceEntry){ slot->time, slot->direction, name_peer (slot->msg),
                                  summarise (sip_object (slot->msg)), render (slot->msg, secrets) };
      g_ptr_array_add (entries, entry);
    }

  return entries;
}
