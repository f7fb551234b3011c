/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/room/rows.h"

#include <math.h>

#include "base/json-writer.h"
#include "base/text.h"
#include "mcptt/uri.h"

/* In characters. Together they keep a row within the database's 64 kB. */
#define LONGEST_TEXT 4000
#define LONGEST_NAME 300
#define MAX_GENERATION G_MAXINT32
/* A row may be dated a little after its arrival, since desks only estimate the room's clock. */
#define MAX_LEAD G_TIME_SPAN_DAY

gboolean
tc_row_is_press (const TcEvent *event)
{
  if (event->kind == TC_EVENT_GROUP_STATE)
    return event->by != NULL && event->group != NULL && event->in_call != MCPTT_PRIORITY_NORMAL
           && (event->emergency == MCPTT_FLAG_TRUE || event->imminent_peril == MCPTT_FLAG_TRUE);

  return event->kind == TC_EVENT_ALERT && event->user != NULL
         && (event->group != NULL || event->alert_kind != MCPTT_ALERT_GROUP);
}

static gboolean
ends_group_state (const TcEvent *event)
{
  return event->kind == TC_EVENT_GROUP_STATE && event->group != NULL
         && event->emergency != MCPTT_FLAG_TRUE && event->imminent_peril != MCPTT_FLAG_TRUE
         && (event->emergency == MCPTT_FLAG_FALSE || event->imminent_peril == MCPTT_FLAG_FALSE);
}

static gboolean
is_action (const TcEvent *event)
{
  switch (event->kind)
    {
    case TC_EVENT_ACKNOWLEDGED:
    case TC_EVENT_CLOSED:
      return TRUE;
    case TC_EVENT_TAKEN:
      return event->owner == NULL || event->text != NULL;
    case TC_EVENT_OWNER_GONE: /* so that the owner's desk rings too, if it comes back */
      return event->link != TC_LINK_LOST && event->text != NULL;
    case TC_EVENT_NOTE:
    case TC_EVENT_TICKED:
      return event->text != NULL;
    case TC_EVENT_UNIT_SENT:
      return event->by != NULL;
    case TC_EVENT_OUTCOME:
      return event->finding != TC_FINDING_NONE;
    case TC_EVENT_REQUEST:
      return event->command == MCPTT_COMMAND_CANCEL;
    default:
      return FALSE;
    }
}

/* A press that came from the room goes back as learned, so that the room knows this desk has it. */
gboolean
tc_row_is_shared (const TcEvent *event, const char *own_id)
{
  if (tc_row_is_press (event))
    return event->kind == TC_EVENT_ALERT || !mcptt_uri_equal (event->by, own_id);

  return event->desk == NULL
         && (ends_group_state (event)
             || (event->user != NULL
                 && (event->kind == TC_EVENT_ALERT_ENDED
                     || (is_action (event) && event->incident != 0))));
}

/* A copy that lasts as long as @strings. */
static const char *
clean (GPtrArray *strings, const char *text, gsize length)
{
  g_autofree char *printable = text != NULL ? tc_text_printable (text) : NULL;

  if (tc_text_is_empty (printable))
    return NULL;

  g_ptr_array_add (strings, tc_text_shorten (printable, length));
  return strings->pdata[strings->len - 1];
}

/* The same goes out and comes in, so neither side trusts the other to have left the rest out. */
static TcEvent
select_fields (const TcEvent *from, GPtrArray *strings)
{
  TcEvent to = {
    .kind = from->kind,
    .group = from->group,
    .user = from->user,
    .via = from->via,
    .alert_kind = from->alert_kind,
    .by = clean (strings, from->by, LONGEST_NAME),
    .name = clean (strings, from->name, LONGEST_NAME),
    .group_name = clean (strings, from->group_name, LONGEST_NAME),
    .by_name = clean (strings, from->by_name, LONGEST_NAME),
    .emergency = from->emergency,
    .imminent_peril = from->imminent_peril,
  };

  if (tc_row_is_press (from))
    {
      to.in_call = from->in_call;
      to.position = from->position;
      to.org = clean (strings, from->org, LONGEST_NAME);
      to.alias = clean (strings, from->alias, LONGEST_NAME);
      to.alert_id = clean (strings, from->alert_id, LONGEST_NAME);
      to.info = clean (strings, from->info, LONGEST_TEXT);
    }
  else if (is_action (from))
    {
      to.dispatcher = clean (strings, from->dispatcher, LONGEST_NAME);
      to.text = clean (strings, from->text, LONGEST_TEXT);
      to.owner = from->kind == TC_EVENT_TAKEN ? clean (strings, from->owner, LONGEST_NAME) : NULL;
      to.command = from->command;
      to.finding = from->finding;
      to.done = from->done;
      to.generation = from->generation;
    }

  return to;
}

static void
add_key (GString *row, const char *name, const char *uri)
{
  g_autofree char *key = uri != NULL ? mcptt_uri_key (uri) : g_strdup ("");
  g_autofree char *valid = g_utf8_make_valid (key, -1);

  tc_json_add_text (row, name, valid);
}

static const char *
get_way (const TcEvent *press)
{
  if (press->kind == TC_EVENT_GROUP_STATE)
    return press->in_call == MCPTT_PRIORITY_PERIL ? "imminent-peril" : "emergency";

  return press->via == TC_VIA_OFF_NETWORK ? "off-network" : "alert";
}

char *
tc_row_write (const TcEvent *event, gint64 happened, const TcEvent *numbered, const char *own_id)
{
  g_autoptr (GPtrArray) strings = g_ptr_array_new_with_free_func (g_free);
  TcEvent shared = select_fields (event, strings);
  g_autofree char *details = NULL;
  GString *row = tc_json_begin ();

  if (event->kind == TC_EVENT_REQUEST)
    shared.by = own_id;

  tc_json_add_integer (row, "seq", event->seq);
  tc_json_add_text (row, "kind", tc_event_kind_names[event->kind]);
  add_key (row, "group", event->group);
  add_key (row, "user", event->kind == TC_EVENT_GROUP_STATE ? event->by : event->user);
  tc_json_add_integer (row, "happened", happened);
  if (tc_row_is_press (event))
    tc_json_add_text (row, "way", get_way (event));
  else
    tc_json_add_nonzero (row, "shown", event->shown);
  if (event->desk != NULL)
    tc_json_add_boolean (row, "learned", TRUE);
  if (numbered != NULL)
    {
      tc_json_add_integer (row, "number", numbered->room_incident);
      tc_json_add_integer (row, "raised", numbered->count);
    }

  details = tc_event_write_details (&shared);
  g_string_append_printf (row, ",\"details\":%s", details);
  return tc_json_end (row);
}

static gboolean
is_possible (const McpttPosition *position)
{
  return fabs (position->latitude) <= 90 && fabs (position->longitude) <= 180
         && position->accuracy >= 0 && position->accuracy < G_MAXINT;
}

TcEvent *
tc_row_read (const TcRow *row, const char *own_desk)
{
  g_autoptr (GPtrArray) strings = g_ptr_array_new_with_free_func (g_free);
  TcEvent head = { .kind = tc_event_kind_from_name (row->kind),
                   .group = clean (strings, row->group, LONGEST_TEXT),
                   .user = clean (strings, row->user, LONGEST_TEXT) };
  g_autoptr (TcEvent) read = tc_event_read (&head, row->details);
  g_autofree char *origin = g_strjoin (" ", row->desk, row->journal, NULL);
  TcEvent event;

  if (read == NULL || row->happened <= 0 || row->happened - MAX_LEAD > row->id
      || read->generation < 0 || read->generation > MAX_GENERATION)
    return NULL;

  event = select_fields (read, strings);
  if (event.kind == TC_EVENT_GROUP_STATE)
    event.user = NULL;
  if (!tc_row_is_press (&event) && !ends_group_state (&event)
      && (row->anchor <= 0 || (event.kind != TC_EVENT_ALERT_ENDED && !is_action (&event))))
    return NULL;

  /* An alert rings whatever is wrong with its position. */
  if (!is_possible (&event.position))
    event.position = (McpttPosition){ MCPTT_FIX_UNREADABLE };
  if (g_strcmp0 (event.owner, own_desk) == 0)
    event.owner = "";
  if (event.kind == TC_EVENT_ACKNOWLEDGED || event.kind == TC_EVENT_TAKEN)
    event.generation = MAX (event.generation, 1);

  event.desk = clean (strings, row->desk, LONGEST_NAME);
  if (event.dispatcher == NULL && is_action (&event))
    event.dispatcher = event.desk;
  event.origin = origin;
  event.origin_seq = row->seq;
  event.row = row->id;
  event.room_time = row->happened;
  event.incident = tc_row_is_press (&event) ? 0 : row->anchor;
  event.shown = row->covers;
  return event.desk != NULL ? tc_event_dup (&event) : NULL;
}
