/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/forward/message.h"

#include "base/json-writer.h"
#include "desk/forward/cap.h"
#include "desk/forward/values.h"
#include "desk/lines.h"

#define ID_DIGITS 32

/* One change on its way to one target. */
typedef struct
{
  GQueue *messages;
  const TcForwardSetup *setup;
  const TcChange *change;
} Telling;

/* A number alone would come again in a new journal, and on another desk. One event may make lines
 * of two topics, and in CAP a message for each of several incidents. */
static char *
make_id (const TcForwardSetup *setup, TcForwardCursor event, const char *part)
{
  g_autofree char *source =
      g_strdup_printf ("%s\n%s\n%" G_GINT64_FORMAT "\n%" G_GINT64_FORMAT "\n%s", setup->sender,
                       setup->name, event.seq, event.time, part);
  g_autofree char *hash = g_compute_checksum_for_string (G_CHECKSUM_SHA256, source, -1);

  return g_strdup_printf ("msg_%.*s", ID_DIGITS, hash);
}

static TcForwardMessage *
add_message (const Telling *telling, const char *part)
{
  const TcForwardCursor event = { telling->change->event->seq, telling->change->event->time };
  TcForwardMessage *self = g_new (TcForwardMessage, 1);

  *self = (TcForwardMessage){ .id = make_id (telling->setup, event, part),
                              .event = event,
                              .queued_time = g_get_monotonic_time () };
  g_queue_push_tail (telling->messages, self);
  return self;
}

/* @incident may be NULL. */
static void
add_cap (const Telling *telling, TcTopic topic, const char *line, TcIncident *incident)
{
  const TcIncidentState *state = incident != NULL ? tc_incident_get_state (incident) : NULL;
  gboolean is_first = state != NULL && state->id == telling->change->event->seq;
  g_autofree char *part = is_first
                              ? g_strdup ("")
                              : g_strdup_printf ("%s %" G_GINT64_FORMAT, tc_topic_get_name (topic),
                                                 state != NULL ? state->id : 0);
  g_autofree char *first_id =
      state != NULL && !is_first
          ? make_id (telling->setup, (TcForwardCursor){ state->id, state->received_time }, "")
          : NULL;
  TcForwardMessage *self = add_message (telling, part);
  g_autoptr (JsonObject) values =
      tc_forward_values_collect (telling->setup, self->id, line, incident);

  self->body = tc_cap_write (&(TcCapSource){ .setup = telling->setup,
                                             .topic = topic,
                                             .time = self->event.time,
                                             .values = values,
                                             .incident = state,
                                             .first_id = first_id });
}

/* CAP speaks of incidents, and the end of a group's state may end several. What is said of one that
 * has left the board has no alert to refer to, and is not sent. */
static void
add_caps (const Telling *telling, TcTopic topic, const char *line)
{
  GPtrArray *others = telling->change->others;
  TcIncident *incident = telling->change->incident;

  for (guint i = 0; others != NULL && i < others->len; i++)
    if (others->pdata[i] != incident)
      add_cap (telling, topic, line, others->pdata[i]);

  if (incident != NULL || tc_topic_is_about_desk (topic))
    add_cap (telling, topic, line, incident);
}

static void
on_line (GString *object, gpointer data)
{
  const Telling *telling = data;
  const TcForwardSetup *setup = telling->setup;
  TcTopic topic = tc_topic_from_line (object);
  g_autofree char *line = NULL;
  TcForwardMessage *self;

  if (setup->is_exercise)
    tc_json_add_boolean (object, "exercise", TRUE);
  line = tc_json_end (object);
  if (topic != TC_TOPIC_TEST && !(setup->topics & TC_TOPIC_BIT (topic)))
    return;

  if (setup->format == TC_FORWARD_CAP)
    {
      add_caps (telling, topic, line);
      return;
    }

  self = add_message (telling, tc_topic_get_name (topic));
  if (setup->format == TC_FORWARD_JSON)
    self->body = g_steal_pointer (&line);
  else
    self->values = tc_forward_values_collect (setup, self->id, line, telling->change->incident);
}

void
tc_forward_messages_add (GQueue *messages, const TcForwardSetup *setup, const TcChange *change)
{
  /* A target that was told of its own failures would have more to fail with each time. */
  if (g_strcmp0 (change->event->target, setup->name) != 0)
    tc_lines_for_change (change, on_line, &(Telling){ messages, setup, change });
}

TcForwardMessage *
tc_forward_message_new_test (const TcForwardSetup *setup)
{
  const TcEvent event = { .time = g_get_real_time () };
  GQueue messages = G_QUEUE_INIT;

  on_line (tc_line_begin (tc_topic_get_name (TC_TOPIC_TEST), event.time),
           &(Telling){ &messages, setup, &(TcChange){ .event = &event } });
  return g_queue_pop_head (&messages);
}

void
tc_forward_message_free (TcForwardMessage *self)
{
  g_clear_pointer (&self->values, json_object_unref);
  g_free (self->body);
  g_free (self->id);
  g_free (self);
}

void
tc_forward_messages_move (GQueue *to, GQueue *from)
{
  while (!g_queue_is_empty (from))
    g_queue_push_tail_link (to, g_queue_pop_head_link (from));
}

void
tc_forward_messages_clear (GQueue *messages)
{
  g_queue_clear_full (messages, (GDestroyNotify) tc_forward_message_free);
}
