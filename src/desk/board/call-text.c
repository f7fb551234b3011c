/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board/call-text.h"

#include <glib/gi18n.h>

static const char *
name_user (const TcAccount *account, const char *user, const char *group)
{
  const char *name = tc_account_get_user_name (account, user, group);

  if (user == NULL)
    return _ ("Somebody");

  return name != NULL ? name : user;
}

static const char *
name_peer (const TcEvent *event, const TcAccount *account)
{
  return event->name != NULL ? event->name : name_user (account, event->user, NULL);
}

static char *
describe_group_call (const TcEvent *event, const char *group)
{
  if (event->call == TC_CALL_LEFT)
    return g_strdup_printf (_ ("No longer in the call on %s"), group);
  if (event->call != TC_CALL_JOINED)
    return g_strdup_printf (_ ("Declined the call on %s. There is no audio: use a radio"), group);

  return g_strdup_printf (event->audio == MCPTT_FLAG_TRUE
                              ? _ ("Joined the call on %s")
                              : _ ("Following the call on %s. There is no audio"),
                          group);
}

static char *
describe_private_call (const TcEvent *event, const char *user)
{
  switch (event->call)
    {
    case TC_CALL_RINGING:
      return g_strdup_printf (_ ("%s is calling"), user);
    case TC_CALL_DECLINED:
      return g_strdup_printf (_ ("Did not take the call from %s"), user);
    case TC_CALL_JOINED:
      return g_strdup_printf (event->audio == MCPTT_FLAG_TRUE
                                  ? _ ("In a private call with %s")
                                  : _ ("In a private call with %s. There is no audio"),
                              user);
    default:
      return g_strdup_printf (_ ("The private call with %s has ended"), user);
    }
}

static char *
describe_speech (const TcEvent *event, const TcAccount *account, const char *group)
{
  const char *talker =
      event->by_name != NULL ? event->by_name : name_user (account, event->by, event->group);
  double seconds = (double) event->count / 1000;

  if (event->user != NULL)
    return g_strdup_printf (_ ("%s spoke for %.1f s in the private call with %s"), talker, seconds,
                            name_peer (event, account));
  return g_strdup_printf (_ ("%s spoke for %.1f s on %s"), talker, seconds, group);
}

char *
tc_call_text_describe (const TcEvent *event, const TcAccount *account)
{
  const char *name = tc_event_get_group_name (event, account);
  const char *id = event->group != NULL ? event->group : _ ("an unknown group");
  const char *group = name != NULL ? name : id;
  g_autofree char *sentence = NULL;

  if (event->kind == TC_EVENT_SPEECH_REMOVED)
    return g_strdup_printf (ngettext ("Removed a recording that was older than %lu day",
                                      "Removed a recording that was older than %lu days",
                                      (gulong) event->count),
                            (gulong) event->count);

  if (event->kind == TC_EVENT_SPEECH)
    sentence = describe_speech (event, account, group);
  else if (event->user != NULL)
    sentence = describe_private_call (event, name_peer (event, account));
  else
    sentence = describe_group_call (event, group);

  if (event->text == NULL)
    return g_steal_pointer (&sentence);

  return g_strdup_printf (event->kind == TC_EVENT_SPEECH ? _ ("%s. Not recorded: %s") : "%s. %s",
                          sentence, event->text);
}
