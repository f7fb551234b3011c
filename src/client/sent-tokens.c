/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/sent-tokens.h"

#include "sip/trace.h"

/* Anything shorter is no secret, and would be found in ordinary words. */
#define SHORTEST_TOKEN 8
/* A quotation may have been cut short, by the server or by us. */
#define SHORTEST_QUOTATION 16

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

/* The longest, for tokens of one provider begin alike. 0 if @text does not begin with one. */
static gsize
measure_quotation (const char *text)
{
  gsize longest = 0;

  for (const GList *l = tokens.head; l != NULL; l = l->next)
    {
      const char *token = l->data;
      gsize length = 0;

      while (token[length] != '\0' && token[length] == text[length])
        length++;
      if (token[length] == '\0' || length >= SHORTEST_QUOTATION)
        longest = MAX (longest, length);
    }

  return longest;
}

char *
tc_sent_tokens_hide (const char *text)
{
  GString *hidden = g_string_new (NULL);

  while (text != NULL && *text != '\0')
    {
      gsize length = measure_quotation (text);

      if (length > 0)
        g_string_append (hidden, TC_REMOVED);
      else
        g_string_append_c (hidden, *text);
      text += MAX (length, 1);
    }

  return g_string_free (hidden, FALSE);
}
