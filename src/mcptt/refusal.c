/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/refusal.h"

#include <glib/gi18n.h>
#include <stdlib.h>

#include "base/text.h"

typedef struct
{
  guint code;
  const char *plain;
  const char *wire; /* for those that our server sends */
} Explanation;

static const Explanation warning_explanations[] = {
  { 100, N_ ("The server does not allow you to do this.") },
  { 101, N_ ("The server did not accept this desk’s access token.") },
  { 102, N_ ("You are affiliated to too many groups already."),
    "too many simultaneous affiliations" },
  { 107, N_ ("You may not make private calls."), "user not authorised to make private calls" },
  { 110, N_ ("The user declined the call."), "user declined the call invitation" },
  { 115, N_ ("The group is disabled.") },
  { 116, N_ ("You are not a member of this group.") },
  { 120, N_ ("You are not affiliated to this group, and cannot be."),
    "user is not affiliated to this group" },
  { 125, N_ ("You may not ask for a call to be answered automatically."),
    "automatic commencement not authorised" },
  { 126, N_ ("You may not ask for a call to be answered by hand."),
    "manual commencement not authorised" },
  { 127, N_ ("This user may not be called privately."),
    "user not authorised to be called in private call" },
  { 139, N_ ("The server requires signed messages, which Tocsin cannot send.") },
  { 140, N_ ("The server could not decrypt the message.") },
  { 141, N_ ("The server does not know this user, or has forgotten the sign-on."),
    "user unknown to the participating function" },
  { 143, N_ ("You may not force a call to be answered."), "not authorised to force auto answer" },
  { 144, N_ ("You may not call this user."), "user not authorised to call this particular user" },
  { 145, N_ ("The server could not tell whom to call."), "unable to determine called party" },
  { 149, N_ ("The server granted only part of the request."), "SIP INFO request pending" },
  { 150, N_ ("The server does not accept these requests together."),
    "invalid combinations of data received in MIME body" },
  { 163, N_ ("The server knows no such group."),
    "the group identity indicated in the request does not exist" },
  { 167, N_ ("The group is for preconfigured use only, and takes no calls."),
    "call is not allowed on the preconfigured group" },
  { 168, N_ ("The group is for preconfigured use only, and takes no alerts."),
    "alert is not allowed on the preconfigured group" },
  { 192, N_ ("The server did not accept the list of users to locate."),
    "invalid location request target client list" },
  { 193, N_ ("You may not ask for other users’ positions."),
    "user not authorized to request location information" },
  { 201, N_ ("You may not change this functional alias.") },
  { 0 },
};

static const Explanation status_explanations[] = {
  { 400, N_ ("The server could not read the request.") },
  { 401, N_ ("The server wants a user name and password, and did not get ones that it accepts.") },
  { 403, N_ ("The server does not allow it.") },
  { 404, N_ ("The server knows no such user, group or service.") },
  { 407, N_ ("The proxy wants a user name and password, and did not get ones that it accepts.") },
  { 408, N_ ("The server did not answer in time.") },
  { 480, N_ ("The server is not available at the moment.") },
  { 486, N_ ("The server is busy.") },
  { 500, N_ ("The server is overloaded or has a fault. Try again.") },
  { 503, N_ ("The server is not available at the moment.") },
  { 504, N_ ("The server did not answer in time.") },
  { 0 },
};

static const Explanation *
explain (const Explanation *table, guint code)
{
  while (table->code != 0 && table->code != code)
    table++;

  return table->code != 0 ? table : NULL;
}

/* What stands in the quotes of '399 host "120 text"', or all of it if there are none. */
static char *
get_warning_text (const char *warning)
{
  const char *quote = strchr (warning, '"');
  g_autofree char *text =
      quote != NULL ? g_strndup (quote + 1, strcspn (quote + 1, "\"")) : g_strdup (warning);

  return tc_text_printable (text);
}

McpttWarning
mcptt_warning_parse (const char *const *warnings)
{
  for (guint i = 0; warnings[i] != NULL; i++)
    {
      g_autofree char *text = get_warning_text (warnings[i]);

      /* Codes from 300 on are SIP's own. */
      if (strspn (text, "0123456789") == 3 && *text < '3')
        return (McpttWarning) strtoul (text, NULL, 10);
    }

  return MCPTT_WARNING_NONE;
}

char *
mcptt_warning_write (McpttWarning warning)
{
  const Explanation *explanation = explain (warning_explanations, warning);

  g_return_val_if_fail (explanation != NULL && explanation->wire != NULL, NULL);

  return g_strdup_printf ("399 tocsin \"%u %s\"", explanation->code, explanation->wire);
}

char *
mcptt_refusal_describe (guint status, const char *const *warnings)
{
  const Explanation *explanation = explain (warning_explanations, mcptt_warning_parse (warnings));
  GString *text = g_string_new (NULL);

  if (explanation == NULL)
    explanation = explain (status_explanations, status);

  g_string_printf (text, "%s (%u",
                   explanation != NULL ? _ (explanation->plain) : _ ("The server refused."),
                   status);
  for (guint i = 0; warnings[i] != NULL; i++)
    {
      g_autofree char *said = get_warning_text (warnings[i]);

      g_string_append_printf (text, ", “%s”", said);
    }

  return g_string_free (g_string_append_c (text, ')'), FALSE);
}
