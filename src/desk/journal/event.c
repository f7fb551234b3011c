/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/journal/event.h"

#include "base/json-writer.h"
#include "base/json.h"
#include "geo/position-text.h"

/* These names are the journal's format: add to them, never change them. */

const char *const tc_event_kind_names[] = {
  "unknown",
  "started",
  "stopped",
  "link",
  "alert",
  "unidentified-alert",
  "alert-ended",
  "acknowledged",
  "closed",
  "group-state",
  "request",
  "request-finished",
  "own-alert",
  "alert-area",
  "group-area",
  "bad-message",
  "strangers",
  "call",
  "position",
  "contact-lost",
  "off-network",
  "journal-set-aside",
  "note",
  "shift",
  "escalated",
  "tone-paused",
  "overload",
  "account",
  "alert-withdrawn",
  "restarting",
  "street",
  "speech",
  "speech-removed",
  "outcome",
  "ticked",
  "unit-sent",
  "reminded",
  "gaps-dismissed",
  "room",
  "numbered",
  "taken",
  "owner-gone",
  "fault",
  NULL,
};

const char *const tc_via_names[] = { "message", "call", "off-network", NULL };

const char *const tc_finding_names[] = { "none", "genuine", "false-alarm", "test", NULL };

static const char *const flag_names[] = { "absent", "false", "true", "unreadable", NULL };
static const char *const fix_names[] = { "not-sent",  "known",      "no-coordinate",
                                         "encrypted", "unreadable", NULL };

typedef enum
{
  TYPE_STRING,
  TYPE_INTEGER,
  TYPE_CHOICE
} FieldType;

typedef struct
{
  const char *name;
  FieldType type;
  gsize offset;
  const char *const *choices;
} Field;

static const Field fields[] = {
  { "incident", TYPE_INTEGER, offsetof (TcEvent, incident) },
  { "by", TYPE_STRING, offsetof (TcEvent, by) },
  { "dispatcher", TYPE_STRING, offsetof (TcEvent, dispatcher) },
  { "code", TYPE_CHOICE, offsetof (TcEvent, reason), tc_reason_names },
  { "text", TYPE_STRING, offsetof (TcEvent, text) },
  { "name", TYPE_STRING, offsetof (TcEvent, name) },
  { "group_name", TYPE_STRING, offsetof (TcEvent, group_name) },
  { "by_name", TYPE_STRING, offsetof (TcEvent, by_name) },
  { "org", TYPE_STRING, offsetof (TcEvent, org) },
  { "alias", TYPE_STRING, offsetof (TcEvent, alias) },
  { "alert_id", TYPE_STRING, offsetof (TcEvent, alert_id) },
  { "info", TYPE_STRING, offsetof (TcEvent, info) },
  { "file", TYPE_STRING, offsetof (TcEvent, file) },
  { "hash", TYPE_STRING, offsetof (TcEvent, hash) },
  { "fault", TYPE_STRING, offsetof (TcEvent, fault) },
  { "target", TYPE_STRING, offsetof (TcEvent, target) },
  { "alert_kind", TYPE_CHOICE, offsetof (TcEvent, alert_kind), mcptt_alert_kind_names },
  { "in_call", TYPE_CHOICE, offsetof (TcEvent, in_call), mcptt_priority_names },
  { "raising_groups", TYPE_STRING, offsetof (TcEvent, raising_groups) },
  { "retrying", TYPE_CHOICE, offsetof (TcEvent, retrying), flag_names },
  { "received", TYPE_CHOICE, offsetof (TcEvent, received), flag_names },
  { "audio", TYPE_CHOICE, offsetof (TcEvent, audio), flag_names },
  { "groups", TYPE_STRING, offsetof (TcEvent, groups) },
  { "off_network_groups", TYPE_STRING, offsetof (TcEvent, off_network_groups) },
  { "via", TYPE_CHOICE, offsetof (TcEvent, via), tc_via_names },
  { "call", TYPE_CHOICE, offsetof (TcEvent, call), tc_call_state_names },
  { "fix", TYPE_CHOICE, offsetof (TcEvent, position.fix), fix_names },
  { "fix_time", TYPE_INTEGER, offsetof (TcEvent, position.time) },
  { "street", TYPE_STRING, offsetof (TcEvent, street) },
  { "street_m", TYPE_INTEGER, offsetof (TcEvent, street_m) },
  { "number", TYPE_STRING, offsetof (TcEvent, number) },
  { "locality", TYPE_STRING, offsetof (TcEvent, locality) },
  { "emergency", TYPE_CHOICE, offsetof (TcEvent, emergency), flag_names },
  { "imminent_peril", TYPE_CHOICE, offsetof (TcEvent, imminent_peril), flag_names },
  { "inside", TYPE_CHOICE, offsetof (TcEvent, inside), flag_names },
  { "done", TYPE_CHOICE, offsetof (TcEvent, done), flag_names },
  { "link", TYPE_CHOICE, offsetof (TcEvent, link), tc_link_state_names },
  { "since", TYPE_INTEGER, offsetof (TcEvent, since) },

  { "command", TYPE_CHOICE, offsetof (TcEvent, command), mcptt_command_names },
  { "outcome", TYPE_CHOICE, offsetof (TcEvent, outcome), mcptt_outcome_names },
  { "finding", TYPE_CHOICE, offsetof (TcEvent, finding), tc_finding_names },
  { "status", TYPE_INTEGER, offsetof (TcEvent, status) },
  { "mea", TYPE_INTEGER, offsetof (TcEvent, mea) },
  { "count", TYPE_INTEGER, offsetof (TcEvent, count) },
  { "rules", TYPE_INTEGER, offsetof (TcEvent, rules) },

  { "desk", TYPE_STRING, offsetof (TcEvent, desk) },
  { "owner", TYPE_STRING, offsetof (TcEvent, owner) },
  { "origin", TYPE_STRING, offsetof (TcEvent, origin) },
  { "origin_seq", TYPE_INTEGER, offsetof (TcEvent, origin_seq) },
  { "row", TYPE_INTEGER, offsetof (TcEvent, row) },
  { "room_time", TYPE_INTEGER, offsetof (TcEvent, room_time) },
  { "room_incident", TYPE_INTEGER, offsetof (TcEvent, room_incident) },
  { "shown", TYPE_INTEGER, offsetof (TcEvent, shown) },
  { "generation", TYPE_INTEGER, offsetof (TcEvent, generation) },
  { NULL },
};

const char *
tc_event_get_user_name (const TcEvent *event, const TcAccount *account)
{
  return event->name != NULL ? event->name
                             : tc_account_get_user_name (account, event->user, event->group);
}

const char *
tc_event_get_group_name (const TcEvent *event, const TcAccount *account)
{
  return event->group_name != NULL || event->group == NULL
             ? event->group_name
             : tc_account_get_group_name (account, event->group);
}

const char *
tc_event_get_actor_name (const TcEvent *event, const TcAccount *account)
{
  return event->by_name != NULL ? event->by_name
                                : tc_account_get_user_name (account, event->by, event->group);
}

void
tc_event_name_parties (TcEvent *event, const TcAccount *account)
{
  event->name = tc_event_get_user_name (event, account);
  event->group_name = tc_event_get_group_name (event, account);
  event->by_name = tc_event_get_actor_name (event, account);
}

TcEvent *
tc_event_dup (const TcEvent *event)
{
  TcEvent *self = g_atomic_rc_box_dup (sizeof *event, (gpointer) event);

  self->group = g_strdup (event->group);
  self->user = g_strdup (event->user);
  self->raw = event->raw != NULL ? g_bytes_ref (event->raw) : NULL;
  for (const Field *field = fields; field->name != NULL; field++)
    if (field->type == TYPE_STRING)
      G_STRUCT_MEMBER (char *, self, field->offset) =
          g_strdup (G_STRUCT_MEMBER (char *, event, field->offset));

  return self;
}

TcEvent *
tc_event_ref (TcEvent *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
event_clear (gpointer data)
{
  TcEvent *self = data;

  g_free ((char *) self->group);
  g_free ((char *) self->user);
  g_clear_pointer (&self->raw, g_bytes_unref);
  for (const Field *field = fields; field->name != NULL; field++)
    if (field->type == TYPE_STRING)
      g_free (G_STRUCT_MEMBER (char *, self, field->offset));
}

void
tc_event_unref (TcEvent *self)
{
  g_atomic_rc_box_release_full (self, event_clear);
}

static void
write_field (GString *object, const Field *field, gconstpointer value)
{
  if (field->type == TYPE_STRING)
    tc_json_add_text (object, field->name, *(char *const *) value);
  else if (field->type == TYPE_INTEGER)
    tc_json_add_nonzero (object, field->name, *(const gint64 *) value);
  else if (field->type == TYPE_CHOICE && *(const guint *) value != 0)
    tc_json_add_text (object, field->name, field->choices[*(const guint *) value]);
}

char *
tc_event_write_details (const TcEvent *self)
{
  GString *object = tc_json_begin ();

  for (const Field *field = fields; field->name != NULL; field++)
    write_field (object, field, G_STRUCT_MEMBER_P (self, field->offset));

  tc_position_add_to_json (&self->position, object);

  return tc_json_end (object);
}

static guint
find_choice (const char *const *choices, const char *name)
{
  for (guint i = 0; name != NULL && choices[i] != NULL; i++)
    if (g_str_equal (choices[i], name))
      return i;

  return 0;
}

static gboolean
read_double (JsonObject *object, const char *name, double *out_value)
{
  JsonNode *node = tc_json_get_value (object, name);

  *out_value = node != NULL ? json_node_get_double (node) : 0;
  return node != NULL;
}

TcEvent *
tc_event_read (const TcEvent *head, const char *details)
{
  g_autoptr (JsonObject) object = tc_json_read (details);
  TcEvent event = *head;
  double altitude = 0;

  if (object == NULL)
    return NULL;
  for (const Field *field = fields; field->name != NULL; field++)
    {
      JsonNode *node = tc_json_get_value (object, field->name);

      if (node == NULL)
        continue;

      if (field->type == TYPE_STRING)
        G_STRUCT_MEMBER (const char *, &event, field->offset) = json_node_get_string (node);
      else if (field->type == TYPE_INTEGER)
        G_STRUCT_MEMBER (gint64, &event, field->offset) = json_node_get_int (node);
      else
        G_STRUCT_MEMBER (guint, &event, field->offset) =
            find_choice (field->choices, json_node_get_string (node));
    }

  read_double (object, "lat", &event.position.latitude);
  read_double (object, "lon", &event.position.longitude);
  event.position.has_accuracy = read_double (object, "accuracy_m", &event.position.accuracy);
  event.position.has_altitude = read_double (object, "altitude_m", &altitude);
  event.position.altitude = (int) CLAMP (altitude, G_MININT16, G_MAXINT16);

  return tc_event_dup (&event);
}

TcEventKind
tc_event_kind_from_name (const char *name)
{
  return find_choice (tc_event_kind_names, name);
}
