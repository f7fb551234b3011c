/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/record.h"

#include "base/text.h"
#include "mcptt/uri.h"

#define BYTES_PER_LINE 16

G_DEFINE_FINAL_TYPE (TcEntry, tc_entry, G_TYPE_OBJECT)
G_DEFINE_FINAL_TYPE (TcRecord, tc_record, G_TYPE_OBJECT)

static guint changed_signal;

static const char *
get_note (const TcEvent *event)
{
  return event->kind == TC_EVENT_NOTE || event->kind == TC_EVENT_CLOSED
                 || event->kind == TC_EVENT_REQUEST
             ? tc_text_or_null (event->text)
             : NULL;
}

const char *
tc_entry_get_note (TcEntry *self)
{
  return get_note (self->event);
}

char *
tc_raw_to_text (GBytes *raw)
{
  gsize size = 0;
  const char *data = g_bytes_get_data (raw, &size);
  GString *dump;

  if (size > 0 && g_utf8_validate_len (data, size, NULL))
    return g_strndup (data, size);

  dump = g_string_new (NULL);
  for (gsize line = 0; line < size; line += BYTES_PER_LINE)
    {
      for (gsize i = line; i < line + BYTES_PER_LINE; i++)
        if (i < size)
          g_string_append_printf (dump, "%02x ", (guchar) data[i]);
        else
          g_string_append (dump, "   ");
      for (gsize i = line; i < MIN (line + BYTES_PER_LINE, size); i++)
        g_string_append_c (dump, g_ascii_isprint (data[i]) ? data[i] : '.');
      g_string_append_c (dump, '\n');
    }

  return g_string_free (dump, FALSE);
}

static void
tc_entry_finalize (GObject *object)
{
  tc_event_unref (TC_ENTRY (object)->event);
  g_free (TC_ENTRY (object)->text);

  G_OBJECT_CLASS (tc_entry_parent_class)->finalize (object);
}

static void
tc_entry_class_init (TcEntryClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_entry_finalize;
}

static void
tc_entry_init (TcEntry *self)
{
}

void
tc_record_set_incident (TcRecord *self, TcIncident *incident)
{
  g_set_object (&self->incident, incident);
  self->state = tc_incident_get_state (incident);
}

TcRecord *
tc_record_new (TcIncident *incident)
{
  TcRecord *self = g_object_new (TC_TYPE_RECORD, NULL);

  tc_record_set_incident (self, incident);
  self->group_key = self->state->group != NULL ? mcptt_uri_key (self->state->group) : NULL;
  self->user_key = self->state->user != NULL ? mcptt_uri_key (self->state->user) : NULL;
  return self;
}

/* Whether @event is a colleague's end that answers for every press in this record. */
static gboolean
is_colleagues_end (TcRecord *self, const TcEvent *event)
{
  gboolean knew_last_press = event->shown >= self->state->rung_seq;

  if (event->desk == NULL)
    return FALSE;

  /* The network's end holds for a press before it, even if the colleague had missed that. */
  if (event->kind == TC_EVENT_ALERT_ENDED)
    return knew_last_press || event->room_time > self->last_press;

  return event->kind == TC_EVENT_CLOSED && knew_last_press;
}

static void
follow_end (TcRecord *self, const TcEvent *event)
{
  const TcIncidentState *state = self->state;
  gboolean ends_now = self->ended_time == 0 && state->ended_time != 0;

  if (state->rung_seq == event->seq && event->kind == TC_EVENT_ALERT)
    self->last_press = MAX (self->last_press, event->room_time);

  if (ends_now)
    {
      self->ended_seq = event->seq;
      self->ended_time = state->ended_time;
      self->ended_by = g_strdup (state->ended_by);
    }

  if ((ends_now || is_colleagues_end (self, event)) && event->room_time != 0
      && (self->first_end == 0 || event->room_time < self->first_end))
    self->first_end = event->room_time;
  else if (state->rung_seq == event->seq)
    self->first_end = 0;

  if (self->ended_time != 0 && self->first_end != 0)
    self->ended_time = self->first_end;
}

gboolean
tc_record_follow (TcRecord *self, const TcEvent *event)
{
  const TcIncidentState *state = self->state;
  gint64 time = tc_event_get_record_time (event);

  /* A room's events arrive in any order, and the earliest counts. */
  if (event->kind == TC_EVENT_ACKNOWLEDGED && event->room_time != 0
      && (self->acknowledged_time == 0 || time < self->acknowledged_time))
    {
      self->acknowledged_time = time;
      tc_text_set (&self->acknowledged_by, event->dispatcher);
    }
  else if (self->acknowledged_time == 0 && state->acknowledged_time != 0)
    {
      self->acknowledged_time = state->acknowledged_time;
      self->acknowledged_by = g_strdup (state->acknowledged_by);
    }

  follow_end (self, event);

  if (event->finding != TC_FINDING_NONE && (event->room_time == 0 || time >= self->finding_time))
    {
      self->finding = event->finding;
      self->finding_time = time;
    }

  if (get_note (event) != NULL)
    {
      g_autofree char *earlier = self->notes;

      self->notes = g_strjoin ("\n", get_note (event), earlier, NULL);
    }

  /* A position counts only if the board took it. */
  return event->kind != TC_EVENT_STREET && event->position.fix == MCPTT_FIX_KNOWN
         && state->position.fix == MCPTT_FIX_KNOWN
         && state->position_received == tc_event_get_true_time (event)
         && (event->kind != TC_EVENT_GROUP_STATE || state->lacks_alert);
}

TcEntry *
tc_record_add_entry (TcRecord *self, TcEvent *event, const char *text, gboolean has_raw,
                     gboolean has_fix)
{
  TcEntry *entry = g_object_new (TC_TYPE_ENTRY, NULL);
  McpttPosition position = event->position;
  guint place = self->timeline->len;

  entry->event = tc_event_ref (event);
  entry->text = g_strdup (text);
  entry->has_raw = has_raw;
  entry->time = event->room_time != 0 ? event->room_time : event->time;

  while (event->room_time != 0 && place > 0
         && TC_ENTRY (self->timeline->pdata[place - 1])->time > entry->time)
    place--;
  g_ptr_array_insert (self->timeline, (int) place, entry);

  position.time = tc_fix_time (&position, tc_event_get_true_time (event));
  if (has_fix)
    g_array_append_val (self->positions, position);
  return entry;
}

static void
pack_record (TcRecord *self, TcPack *pack)
{
  tc_incident_pack (self->incident, pack);
  tc_pack_string (pack, &self->group_key);
  tc_pack_string (pack, &self->user_key);
  tc_pack_int64 (pack, &self->acknowledged_time);
  tc_pack_string (pack, &self->acknowledged_by);
  tc_pack_int64 (pack, &self->first_end);
  tc_pack_int64 (pack, &self->last_press);
  tc_pack_int64 (pack, &self->finding_time);
  tc_pack_int64 (pack, &self->ended_seq);
  tc_pack_int64 (pack, &self->ended_time);
  tc_pack_string (pack, &self->ended_by);
  tc_pack_unsigned (pack, &self->finding, TC_FINDING_TEST);
  tc_pack_string (pack, &self->notes);
}

GBytes *
tc_record_save (TcRecord *self)
{
  TcPack pack = tc_pack_begin_writing ();

  pack_record (self, &pack);
  return tc_pack_end_writing (&pack);
}

static gboolean
read_record (TcRecord *self, GBytes *saved)
{
  g_autoptr (TcIncident) incident = tc_incident_new ();
  TcPack pack = tc_pack_begin_reading (saved);

  tc_record_set_incident (self, incident);
  pack_record (self, &pack);
  return tc_pack_end_reading (&pack);
}

TcRecord *
tc_record_restore (GBytes *saved)
{
  g_autoptr (TcRecord) self = g_object_new (TC_TYPE_RECORD, NULL);

  return read_record (self, saved) ? g_steal_pointer (&self) : NULL;
}

void
tc_record_become (TcRecord *self, TcRecord *later)
{
  g_autoptr (GBytes) before = tc_record_save (self);
  g_autoptr (GBytes) after = tc_record_save (later);

  if (!g_bytes_equal (before, after) && read_record (self, after))
    g_signal_emit (self, changed_signal, 0);
}

const char *
tc_record_get_group (TcRecord *self)
{
  return self->state->group_name != NULL ? self->state->group_name : self->state->group;
}

gint64
tc_record_get_raised (TcRecord *self)
{
  return self->state->room.raised != 0 ? self->state->room.raised : self->state->raised_time;
}

const char *
tc_record_get_owner (TcRecord *self)
{
  return self->state->room.owner != NULL ? self->state->room.owner : self->acknowledged_by;
}

/* The wall clock may have stepped back in between. */
static GTimeSpan
get_time_to (TcRecord *self, gint64 time)
{
  return time != 0 ? MAX (time
                              - (self->state->room.raised != 0 ? self->state->room.raised
                                                               : self->state->received_time),
                          0)
                   : -1;
}

GTimeSpan
tc_record_get_time_to_acknowledge (TcRecord *self)
{
  return get_time_to (self, self->acknowledged_time);
}

GTimeSpan
tc_record_get_time_to_end (TcRecord *self)
{
  return get_time_to (self, self->ended_time);
}

static void
tc_record_finalize (GObject *object)
{
  TcRecord *self = TC_RECORD (object);

  g_object_unref (self->incident);
  g_ptr_array_unref (self->timeline);
  g_array_unref (self->positions);
  g_free (self->group_key);
  g_free (self->user_key);
  g_free (self->acknowledged_by);
  g_free (self->ended_by);
  g_free (self->notes);

  G_OBJECT_CLASS (tc_record_parent_class)->finalize (object);
}

static void
tc_record_class_init (TcRecordClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_record_finalize;

  changed_signal = g_signal_new ("changed", TC_TYPE_RECORD, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
}

static void
tc_record_init (TcRecord *self)
{
  self->timeline = g_ptr_array_new_with_free_func (g_object_unref);
  self->positions = g_array_new (FALSE, FALSE, sizeof (McpttPosition));
}
