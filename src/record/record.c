/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "record/record.h"

#include "base/text.h"
#include "mcptt/uri.h"

#define BYTES_PER_LINE 16

G_DEFINE_FINAL_TYPE (TcEntry, tc_entry, G_TYPE_OBJECT)
G_DEFINE_FINAL_TYPE (TcRecord, tc_record, G_TYPE_OBJECT)

static guint changed_signal;

TcEntry *
tc_entry_new (const TcEvent *event, char *text, gboolean has_raw)
{
  TcEntry *self = g_object_new (TC_TYPE_ENTRY, NULL);

  self->event = tc_event_dup (event);
  self->text = text;
  self->has_raw = has_raw;
  return self;
}

const char *
tc_entry_get_note (TcEntry *self)
{
  TcEventKind kind = self->event->kind;

  return kind == TC_EVENT_NOTE || kind == TC_EVENT_CLOSED || kind == TC_EVENT_REQUEST
             ? tc_text_or_null (self->event->text)
             : NULL;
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

TcRecord *
tc_record_new (TcIncident *incident)
{
  TcRecord *self = g_object_new (TC_TYPE_RECORD, NULL);

  self->incident = g_object_ref (incident);
  self->state = tc_incident_get_state (incident);
  self->group_key = self->state->group != NULL ? mcptt_uri_key (self->state->group) : NULL;
  self->user_key = self->state->user != NULL ? mcptt_uri_key (self->state->user) : NULL;
  return self;
}

void
tc_record_add (TcRecord *self, TcEntry *entry)
{
  const TcIncidentState *state = self->state;

  if (self->acknowledged_time == 0 && state->acknowledged_time != 0)
    {
      self->acknowledged_time = state->acknowledged_time;
      self->acknowledged_by = g_strdup (state->acknowledged_by);
    }

  if (self->ended_time == 0 && state->ended_time != 0)
    {
      self->ended_time = state->ended_time;
      self->ended_by = g_strdup (state->ended_by);
    }

  if (entry->event->finding != TC_FINDING_NONE)
    self->finding = entry->event->finding;

  /* Only a position that the board took. */
  if (entry->event->position.fix == MCPTT_FIX_KNOWN && state->position.fix == MCPTT_FIX_KNOWN
      && state->position_received == entry->event->time
      && (entry->event->kind != TC_EVENT_GROUP_STATE || self->timeline->len == 0))
    {
      McpttPosition position = state->position;

      position.time = tc_incident_get_fix_time (self->incident);
      g_array_append_val (self->positions, position);
    }

  g_ptr_array_add (self->timeline, g_object_ref (entry));
  g_clear_pointer (&self->search_text, g_free);
  g_signal_emit (self, changed_signal, 0);
}

const char *
tc_record_get_group (TcRecord *self)
{
  return self->state->group_name != NULL ? self->state->group_name : self->state->group;
}

/* The wall clock may have stepped back in between. */
static GTimeSpan
get_time_to (TcRecord *self, gint64 time)
{
  return time != 0 ? MAX (time - self->state->raised_time, 0) : -1;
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
  g_free (self->search_text);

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
