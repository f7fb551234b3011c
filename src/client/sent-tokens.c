/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/sent-tokens.h"

#include "sip/trace.h"

/* Anything shorter is no secret, and would be found in ordinary words. */
#define SHORTEST_TOKEN 8

static GQueue tokens = G_QUEUE_INIT;

void
tc_sent_tokens_add (const char *token)
{
  if (token == NULL || strlen (token) < SHORTEST_TOKEN
      || g_queue_find_custom (&tokens, token, (GCompareFunc) g_strcmp0) != NULL)
    return;

  g_queue_push_head (&tokens, g_strdup (token));
  if (tokens.length > TC_SIP_TRACE_LENGTH)
    g_free (g_queue_pop_tail (&tokens));
}

char *
tc_sent_tokens_hide (const char *text)
{
  GString *hidden = g_string_new (text);

  for (const GList *token = tokens.head; token != NULL; token = token->next)
    g_string_replace (hidden, token->data, TC_REMOVED, 0);

  return g_string_free (hidden, FALSE);
}
