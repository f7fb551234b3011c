/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/live/alert-filter.h"

#include "base/clock.h"
#include "base/text.h"
#include "console/common/incident-text.h"
#include "geo/search-text.h"
#include "mcptt/uri.h"

struct _TcAlertFilter
{
  GtkFilter parent_instance;

  TcDesk *desk;
  char *words; /* folded; NULL for any */
  char *group;
  gboolean only_mine;
  gint64 changed_time;
  gint64 kept_id;
};

G_DEFINE_FINAL_TYPE (TcAlertFilter, tc_alert_filter, GTK_TYPE_FILTER)

static gboolean
has_words (TcAlertFilter *self, TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);
  g_autofree char *name = tc_incident_text_name (incident, self->desk);
  const char *const parts[] = { tc_incident_text_group (incident), state->org,
                                state->address.street, state->address.locality };
  g_autoptr (GString) text = g_string_new (name);
  g_autofree char *folded = NULL;

  for (gsize i = 0; i < G_N_ELEMENTS (parts); i++)
    tc_text_append_item (text, " ", parts[i]);

  folded = tc_search_text_fold (text->str);
  return tc_search_text_match (folded, self->words) != TC_FIT_NONE;
}

static gboolean
tc_alert_filter_match (GtkFilter *filter, gpointer incident)
{
  TcAlertFilter *self = TC_ALERT_FILTER (filter);
  const TcIncidentState *state = tc_incident_get_state (incident);

  if (state->id == self->kept_id)
    return TRUE;
  if (self->only_mine && state->acknowledged_time != 0 && state->room.owner_desk != NULL)
    return FALSE;

  return state->steady.ringing >= self->changed_time
         || ((self->group == NULL || mcptt_uri_equal (self->group, state->group))
             && (self->words == NULL || has_words (self, incident)));
}

static GtkFilterMatch
tc_alert_filter_get_strictness (GtkFilter *filter)
{
  TcAlertFilter *self = TC_ALERT_FILTER (filter);

  return self->words == NULL && self->group == NULL && !self->only_mine ? GTK_FILTER_MATCH_ALL
                                                                        : GTK_FILTER_MATCH_SOME;
}

static void
change (TcAlertFilter *self, char **field, const char *value)
{
  if (g_strcmp0 (*field, value) == 0)
    return;

  tc_text_set (field, value);
  self->changed_time = tc_clock_now ();
  self->kept_id = 0;
  gtk_filter_changed (GTK_FILTER (self), GTK_FILTER_CHANGE_DIFFERENT);
}

void
tc_alert_filter_set_text (TcAlertFilter *self, const char *text)
{
  g_autofree char *folded = tc_search_text_fold (text);

  change (self, &self->words, tc_text_or_null (folded));
}

void
tc_alert_filter_set_group (TcAlertFilter *self, const char *group)
{
  change (self, &self->group, group);
}

const char *
tc_alert_filter_get_group (TcAlertFilter *self)
{
  return self->group;
}

void
tc_alert_filter_set_only_mine (TcAlertFilter *self, gboolean only_mine)
{
  self->only_mine = only_mine;
  self->kept_id = 0;
  gtk_filter_changed (GTK_FILTER (self), GTK_FILTER_CHANGE_DIFFERENT);
}

/* An incident can change its owner and keep its place. */
static void
on_board_changed (TcAlertFilter *self, const TcChange *change)
{
  if (self->only_mine
      && (change->event->kind == TC_EVENT_TAKEN || change->event->kind == TC_EVENT_ACKNOWLEDGED))
    gtk_filter_changed (GTK_FILTER (self), GTK_FILTER_CHANGE_DIFFERENT);
}

void
tc_alert_filter_keep (TcAlertFilter *self, TcIncident *incident)
{
  if (tc_alert_filter_match (GTK_FILTER (self), incident))
    return;

  self->kept_id = tc_incident_get_state (incident)->id;
  gtk_filter_changed (GTK_FILTER (self), GTK_FILTER_CHANGE_DIFFERENT);
}

TcAlertFilter *
tc_alert_filter_new (TcDesk *desk)
{
  TcAlertFilter *self = g_object_new (TC_TYPE_ALERT_FILTER, NULL);

  self->desk = desk;
  g_signal_connect_object (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  return self;
}

static void
tc_alert_filter_finalize (GObject *object)
{
  g_free (TC_ALERT_FILTER (object)->words);
  g_free (TC_ALERT_FILTER (object)->group);

  G_OBJECT_CLASS (tc_alert_filter_parent_class)->finalize (object);
}

static void
tc_alert_filter_class_init (TcAlertFilterClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_alert_filter_finalize;
  GTK_FILTER_CLASS (klass)->match = tc_alert_filter_match;
  GTK_FILTER_CLASS (klass)->get_strictness = tc_alert_filter_get_strictness;
}

static void
tc_alert_filter_init (TcAlertFilter *self)
{
}
