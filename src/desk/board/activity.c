/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/board/activity.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "base/time-text.h"
#include "desk/board/call-text.h"
#include "mcptt/alerting.h"
#include "mcptt/uri.h"

struct _TcActivity
{
  GObject parent_instance;
  gint64 time;
  char *text;
};

G_DEFINE_FINAL_TYPE (TcActivity, tc_activity, G_TYPE_OBJECT)

/* What a sentence is made of. The functions below turn its IDs into names, and never give NULL. */
typedef struct
{
  const TcChange *change;
  const TcEvent *event;
  const TcAccount *account;
  const char *text;
} Words;

static const char *
name_user (const Words *words)
{
  const char *name = tc_event_get_user_name (words->event, words->account);

  if (words->event->user == NULL)
    return _ ("an unknown user");
  return name != NULL ? name : words->event->user;
}

static const char *
name_group (const Words *words)
{
  const char *name = tc_event_get_group_name (words->event, words->account);

  if (words->event->group == NULL)
    return _ ("an unknown group");
  return name != NULL ? name : words->event->group;
}

static const char *
name_actor (const Words *words)
{
  const char *name = tc_event_get_actor_name (words->event, words->account);

  if (words->event->by == NULL)
    return _ ("Somebody");
  return name != NULL ? name : words->event->by;
}

static const char *
name_dispatcher (const Words *words)
{
  return words->event->dispatcher != NULL ? words->event->dispatcher : _ ("This desk");
}

const char *
tc_finding_get_label (TcFinding finding)
{
  static const char *const labels[] = { NULL, N_ ("Genuine"), N_ ("False alarm"), N_ ("Test") };

  return finding != TC_FINDING_NONE ? _ (labels[finding]) : NULL;
}

const char *
tc_alert_kind_get_label (McpttAlertKind kind)
{
  static const char *const labels[] = { NULL, N_ ("Ad hoc alert"), N_ ("Private alert") };

  return kind != MCPTT_ALERT_GROUP ? _ (labels[kind]) : NULL;
}

static char *
describe_alert (const Words *words)
{
  gboolean rings = tc_change_rings (words->change);
  const TcIncidentState *state;

  if (words->change->kind == TC_CHANGE_STILL_HELD)
    return g_strdup_printf (_ ("The server still holds %s’s alert, which this room has closed"),
                            name_user (words));

  state = tc_incident_get_state (words->change->incident);
  if (rings && state->kind == MCPTT_ALERT_PRIVATE)
    return g_strdup_printf (_ ("%s is in an emergency, and turned to this desk privately"),
                            name_user (words));
  if (rings && state->kind == MCPTT_ALERT_AD_HOC)
    return g_strdup_printf (_ ("%s raised an ad hoc alert"), name_user (words));

  /* A user who was only in a call has raised no alert before. */
  switch (rings && state->repeats == 0 ? TC_CHANGE_NEW_ALERT : words->change->kind)
    {
    case TC_CHANGE_REPEAT:
      return g_strdup_printf (_ ("%s alerted again on %s"), name_user (words), name_group (words));
    case TC_CHANGE_CONFIRMED:
      return g_strdup_printf (_ ("The server confirmed that %s’s alert on %s still stands"),
                              name_user (words), name_group (words));
    case TC_CHANGE_UPDATED:
      return NULL;
    default:
      return g_strdup_printf (words->event->via == TC_VIA_OFF_NETWORK
                                  ? _ ("%s raised an alert on %s, off-network")
                                  : _ ("%s raised an alert on %s"),
                              name_user (words), name_group (words));
    }
}

static char *
describe_end (const Words *words)
{
  const TcEvent *event = words->event;

  if (words->change->kind == TC_CHANGE_NOT_COUNTED)
    return g_strdup_printf (
        _ ("%s’s alert is said to have ended, and stays until this desk hears so"),
        name_user (words));
  if (words->change->kind == TC_CHANGE_STILL_HELD)
    return g_strdup_printf (
        _ ("%s’s alert on %s was cancelled off-network, but the server still holds it"),
        name_user (words), name_group (words));
  if (words->change->kind == TC_CHANGE_UNSEEN_END
      && !mcptt_uri_equal (event->user, words->account->mcptt_id))
    return g_strdup_printf (_ ("%s cancelled an alert of %s on %s that was not on this desk"),
                            name_actor (words), name_user (words), name_group (words));
  if (event->alert_kind == MCPTT_ALERT_PRIVATE)
    return g_strdup_printf (_ ("%s cancelled %s’s private alert"), name_actor (words),
                            name_user (words));
  if (mcptt_uri_equal (event->by, event->user))
    return g_strdup_printf (_ ("%s cancelled their own alert on %s"), name_user (words),
                            name_group (words));

  return g_strdup_printf (_ ("%s cancelled %s’s alert on %s"), name_actor (words),
                          name_user (words), name_group (words));
}

static void
append_sentence (GString *text, char *sentence)
{
  g_string_append_printf (text, "%s%s", text->len > 0 ? ". " : "", sentence);
  g_free (sentence);
}

static char *
describe_group_state (const Words *words)
{
  const TcEvent *event = words->event;
  GString *text = g_string_new (NULL);

  if (event->emergency == MCPTT_FLAG_TRUE)
    append_sentence (text, g_strdup_printf (_ ("%s is in an emergency on %s"), name_actor (words),
                                            name_group (words)));
  else if (event->emergency == MCPTT_FLAG_FALSE && event->by != NULL)
    append_sentence (text, g_strdup_printf (_ ("%s ended the emergency on %s"), name_actor (words),
                                            name_group (words)));
  else if (event->emergency == MCPTT_FLAG_FALSE)
    append_sentence (
        text, g_strdup_printf (_ ("The server ended the emergency on %s"), name_group (words)));

  if (event->imminent_peril == MCPTT_FLAG_TRUE)
    append_sentence (text, g_strdup_printf (_ ("%s reports imminent peril on %s"),
                                            name_actor (words), name_group (words)));
  else if (event->imminent_peril == MCPTT_FLAG_FALSE && event->emergency != MCPTT_FLAG_TRUE)
    append_sentence (
        text, g_strdup_printf (_ ("The imminent peril on %s has ended"), name_group (words)));

  return g_string_free (text, FALSE);
}

static char *
describe_link (const Words *words)
{
  g_autofree char *since = NULL;
  g_autofree char *duration = NULL;

  if (words->event->link == TC_LINK_CONNECTING)
    return NULL;
  if (words->change->deaf_since == 0)
    return g_strdup (words->text);

  since = tc_time_to_clock (words->change->deaf_since);
  duration = tc_duration_to_text (words->event->time - words->change->deaf_since);
  return g_strdup_printf (_ ("%s. Alerts may have been missed since %s (for %s)"), words->text,
                          since, duration);
}

static char *
describe_request (const Words *words)
{
  const char *finding = tc_finding_get_label (words->event->finding);
  GString *text = g_string_new (NULL);

  switch (words->event->command)
    {
    case MCPTT_COMMAND_RAISE:
      g_string_printf (text, _ ("%s asked to raise an alert on %s"), name_dispatcher (words),
                       name_group (words));
      break;
    case MCPTT_COMMAND_CANCEL:
      g_string_printf (text, _ ("%s asked to cancel %s’s alert on %s"), name_dispatcher (words),
                       name_user (words), name_group (words));
      break;
    case MCPTT_COMMAND_END_EMERGENCY:
      g_string_printf (text, _ ("%s asked to end the emergency on %s"), name_dispatcher (words),
                       name_group (words));
      break;
    case MCPTT_COMMAND_END_PERIL:
      g_string_printf (text, _ ("%s asked to end the imminent peril on %s"),
                       name_dispatcher (words), name_group (words));
      break;
    case MCPTT_COMMAND_CALL:
      if (words->event->group == NULL)
        g_string_printf (text, _ ("%s asked to speak with %s privately"), name_dispatcher (words),
                         name_user (words));
      else
        g_string_printf (text, _ ("%s asked for a call on %s"), name_dispatcher (words),
                         name_group (words));
      break;
    case MCPTT_COMMAND_LOCATE:
      if (words->event->user != NULL)
        g_string_printf (text, _ ("%s asked where %s is"), name_dispatcher (words),
                         name_user (words));
      else if (words->event->group != NULL)
        g_string_printf (text, _ ("%s asked where the units of %s are"), name_dispatcher (words),
                         name_group (words));
      else
        g_string_printf (text, _ ("%s asked where all units are"), name_dispatcher (words));
      break;
    case MCPTT_COMMAND_LEAVE:
      break;
    }

  if (finding != NULL)
    append_sentence (text, g_strdup (finding));
  if (*words->text != '\0')
    append_sentence (text, g_strdup (words->text));

  return g_string_free (text, FALSE);
}

static char *
describe_result (const Words *words)
{
  const TcEvent *event = words->event;
  const char *subject =
      event->command == MCPTT_COMMAND_CANCEL || event->command == MCPTT_COMMAND_LOCATE
          ? name_user (words)
          : name_group (words);

  if (event->command == MCPTT_COMMAND_LOCATE && event->outcome == MCPTT_OUTCOME_UNCONFIRMED)
    return g_strdup_printf (_ ("%s has not answered with a position"), subject);
  if (event->command == MCPTT_COMMAND_LOCATE && event->outcome != MCPTT_OUTCOME_CONFIRMED)
    return g_strdup_printf (_ ("%s could not be located. %s"), subject, words->text);

  switch (event->outcome)
    {
    case MCPTT_OUTCOME_CONFIRMED:
      return event->command == MCPTT_COMMAND_RAISE
                 ? g_strdup_printf (_ ("The server accepted this desk’s alert on %s"), subject)
                 : NULL;
    case MCPTT_OUTCOME_PARTIAL:
      return g_strdup_printf (_ ("%s: partly done. %s"), subject, words->text);
    case MCPTT_OUTCOME_UNCONFIRMED:
      return g_strdup_printf (_ ("%s: accepted, not confirmed"), subject);
    case MCPTT_OUTCOME_FAILED:
      return g_strdup_printf (_ ("%s: the request failed. %s"), subject, words->text);
    default:
      return g_strdup_printf (_ ("%s: refused. %s"), subject, words->text);
    }
}

/* Says if it did not come straight from the network. Takes @sentence, which may be NULL. */
static char *
note_source (char *sentence, const TcEvent *event)
{
  g_autofree char *plain = sentence;
  g_autofree char *time = NULL;

  if (plain == NULL || (event->desk == NULL && tc_event_get_true_time (event) == event->time))
    return g_steal_pointer (&plain);

  time = tc_time_to_clock (tc_event_get_true_time (event));
  if (event->desk != NULL)
    return g_strdup_printf (_ ("%s. Heard by %s at %s"), plain, event->desk, time);

  return g_strdup_printf (_ ("%s. Delivered late: that was at %s"), plain, time);
}

static char *
describe_closing (const Words *words)
{
  if (words->change->kind == TC_CHANGE_NOT_COUNTED)
    return g_strdup_printf (_ ("%s closed %s’s alert without having seen its last press: %s"),
                            name_dispatcher (words), name_user (words), words->text);

  return g_strdup_printf (words->event->room_time != 0
                              ? _ ("%s closed %s’s alert in this room, without cancelling it: %s")
                              : _ ("%s closed %s’s alert on this desk, without cancelling it: %s"),
                          name_dispatcher (words), name_user (words), words->text);
}

static char *
describe_own_alert (const Words *words)
{
  if (words->event->retrying == MCPTT_FLAG_TRUE)
    return g_strdup_printf (
        _ ("This desk’s own alert has not got through, and is being tried again. %s"), words->text);

  return words->event->received == MCPTT_FLAG_FALSE && words->event->mea == MCPTT_MEA_INITIATED
             ? g_strdup (_ ("No receipt came for this desk’s own alert. Nobody may have been told"))
             : NULL;
}

static char *
describe (const Words *words)
{
  const TcEvent *event = words->event;
  gboolean inside = event->inside == MCPTT_FLAG_TRUE;

  switch (event->kind)
    {
    case TC_EVENT_STARTED:
      return g_strdup (words->change->kind == TC_CHANGE_AFTER_CRASH
                           ? _ ("The desk started, and had not been closed properly")
                           : _ ("The desk started"));
    case TC_EVENT_STOPPED:
      return g_strdup (_ ("The desk closed"));
    case TC_EVENT_LINK:
      return describe_link (words);
    case TC_EVENT_ALERT:
      return words->change->kind == TC_CHANGE_CONFIRMED
                 ? describe_alert (words)
                 : note_source (describe_alert (words), event);
    case TC_EVENT_UNIDENTIFIED_ALERT:
      return g_strdup_printf (_ ("An unidentified alert arrived. %s"), words->text);
    case TC_EVENT_ALERT_ENDED:
      return words->change->kind == TC_CHANGE_ECHO ? NULL
                                                   : note_source (describe_end (words), event);
    case TC_EVENT_ALERT_WITHDRAWN:
      return g_strdup_printf (
          _ ("%s’s ad hoc alert was withdrawn: cancelled, or no longer addressed to this desk"),
          tc_incident_get_title (words->change->incident));
    case TC_EVENT_ACKNOWLEDGED:
      if (words->change->incident != NULL
          && tc_incident_get_state (words->change->incident)->lacks_alert)
        return g_strdup_printf (
            _ ("%s acknowledged %s’s call for help on %s"), name_dispatcher (words),
            tc_incident_get_title (words->change->incident), name_group (words));
      return g_strdup_printf (_ ("%s acknowledged %s’s alert"), name_dispatcher (words),
                              name_user (words));
    case TC_EVENT_CLOSED:
      return describe_closing (words);
    case TC_EVENT_TAKEN:
      return event->owner != NULL
                 ? g_strdup_printf (_ ("%s handed %s’s alert to %s"), name_dispatcher (words),
                                    name_user (words), words->text)
                 : g_strdup_printf (_ ("%s took over %s’s alert"), name_dispatcher (words),
                                    name_user (words));
    case TC_EVENT_OWNER_GONE:
      return g_strdup_printf (words->event->link == TC_LINK_LOST
                                  ? _ ("%s’s alert rings again, because %s may not have got it")
                                  : _ ("%s’s alert rings again, because %s has left the room"),
                              name_user (words), words->text);
    case TC_EVENT_ROOM:
      return g_strdup (words->text);
    case TC_EVENT_GROUP_STATE:
      return event->desk != NULL ? note_source (describe_group_state (words), event)
                                 : describe_group_state (words);
    case TC_EVENT_REQUEST:
      return describe_request (words);
    case TC_EVENT_REQUEST_FINISHED:
      return describe_result (words);
    case TC_EVENT_ALERT_AREA:
      return g_strdup (inside ? _ ("This desk entered an emergency alert area")
                              : _ ("This desk left an emergency alert area"));
    case TC_EVENT_GROUP_AREA:
      return g_strdup_printf (inside ? _ ("This desk entered the area of %s")
                                     : _ ("This desk left the area of %s"),
                              name_group (words));
    case TC_EVENT_BAD_MESSAGE:
      return g_strdup_printf (_ ("A message could not be read. %s"), words->text);
    case TC_EVENT_STRANGERS:
      return g_strdup_printf (ngettext ("Refused %u request from an untrusted address, %s",
                                        "Refused %u requests from untrusted addresses, the last %s",
                                        (gulong) event->count),
                              (guint) event->count, words->text);
    case TC_EVENT_CALL:
    case TC_EVENT_SPEECH:
    case TC_EVENT_SPEECH_REMOVED:
      return tc_call_text_describe (event, words->account);
    case TC_EVENT_CONTACT_LOST:
      return g_strdup_printf (_ ("%s is no longer heard off-network on %s"), name_user (words),
                              name_group (words));
    case TC_EVENT_OFF_NETWORK:
      return event->text != NULL
                 ? g_strdup_printf (_ ("Not listening off-network. %s"), event->text)
                 : NULL;
    case TC_EVENT_OVERLOAD:
      return event->text != NULL ? g_strdup_printf (
                 ngettext ("Refused %u alert, to be sent again later. %s",
                           "Refused %u alerts, to be sent again later. %s", (gulong) event->count),
                 (guint) event->count, event->text)
                                 : g_strdup (_ ("Alerts are no longer being refused. Any that were "
                                                "not sent again are missing"));
    case TC_EVENT_ACCOUNT:
    case TC_EVENT_JOURNAL_SET_ASIDE:
      return g_strdup (words->text);
    case TC_EVENT_NOTE:
      return g_strdup_printf (_ ("%s noted: %s"), name_dispatcher (words), words->text);
    case TC_EVENT_OUTCOME:
      return event->finding != TC_FINDING_NONE
                 ? g_strdup_printf (_ ("%s gave the outcome: %s"), name_dispatcher (words),
                                    tc_finding_get_label (event->finding))
                 : NULL;
    case TC_EVENT_TICKED:
      return g_strdup_printf (event->done == MCPTT_FLAG_TRUE ? _ ("%s ticked: %s")
                                                             : _ ("%s took back the tick: %s"),
                              name_dispatcher (words), words->text);
    case TC_EVENT_UNIT_SENT:
      return g_strdup_printf (_ ("%s sent %s to %s"), name_dispatcher (words), name_actor (words),
                              name_user (words));
    case TC_EVENT_REMINDED:
      return g_strdup_printf (_ ("Nothing has been done about %s for a while"), name_user (words));
    case TC_EVENT_GAPS_DISMISSED:
      return g_strdup_printf (_ ("%s has seen that alerts may have been missed"),
                              name_dispatcher (words));
    case TC_EVENT_SHIFT:
      return event->text != NULL ? g_strdup_printf (_ ("%s took over the desk"), event->text)
                                 : g_strdup (_ ("The shift ended"));
    case TC_EVENT_ESCALATED:
      return g_strdup_printf (_ ("Nobody has acknowledged %s’s alert in time"), name_user (words));
    case TC_EVENT_RESTARTING:
      return g_strdup_printf (_ ("%s asked to apply the saved settings"), name_dispatcher (words));
    case TC_EVENT_TONE_PAUSED:
      return g_strdup_printf (_ ("%s paused the tone"), name_dispatcher (words));
    case TC_EVENT_POSITION:
      return words->change->kind == TC_CHANGE_OLDER_POSITION ? g_strdup_printf (
                 _ ("%s sent a position that is older than the one shown"), name_user (words))
                                                             : NULL;
    case TC_EVENT_OWN_ALERT:
      return describe_own_alert (words);
    case TC_EVENT_NUMBERED:
    case TC_EVENT_STREET:
    case TC_EVENT_FAULT:
    case TC_EVENT_UNKNOWN:
      break;
    }

  return NULL;
}

TcActivity *
tc_activity_new (const TcChange *change, const TcAccount *account)
{
  const TcEvent *event = change->event;
  const Words words = {
    .change = change,
    .event = event,
    .account = account,
    .text = event->text != NULL ? event->text : "",
  };
  g_autofree char *text = change->kind != TC_CHANGE_NONE ? describe (&words) : NULL;
  TcActivity *self;

  if (tc_text_is_empty (text))
    return NULL;

  self = g_object_new (TC_TYPE_ACTIVITY, NULL);
  self->time = event->time;
  self->text = g_steal_pointer (&text);
  return self;
}

void
tc_activity_pack (TcActivity *self, TcPack *pack)
{
  tc_pack_int64 (pack, &self->time);
  tc_pack_string (pack, &self->text);
}

gint64
tc_activity_get_time (TcActivity *self)
{
  return self->time;
}

const char *
tc_activity_get_text (TcActivity *self)
{
  return self->text;
}

static void
tc_activity_finalize (GObject *object)
{
  g_free (TC_ACTIVITY (object)->text);

  G_OBJECT_CLASS (tc_activity_parent_class)->finalize (object);
}

static void
tc_activity_class_init (TcActivityClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_activity_finalize;
}

static void
tc_activity_init (TcActivity *self)
{
}
