/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/geocoder.h"

#include "base/program.h"
#include "base/worker.h"
#include "geo/address.h"

struct _TcGeocoder
{
  TcSiteMap *map;
  TcBoard *board;
  TcJournal *journal;
  TcWorker *worker;
  GHashTable *waiting; /* the TcIncidents whose look-up has not begun */
  GQueue order;        /* the same, oldest first */
  gboolean is_busy;
  gboolean has_complained;
};

typedef struct
{
  TcGeocoder *geocoder;
  TcSiteMap *map;
  gint64 incident;
  McpttPosition position;
  TcAddress *address;
} Lookup;

static void begin_next (TcGeocoder *self);

static gboolean
look_up (gpointer data, GError **error)
{
  Lookup *lookup = data;

  lookup->address = tc_site_map_reverse_geocode (lookup->map, &lookup->position, error);
  return lookup->address != NULL;
}

static void
finish (TcGeocoder *self, const Lookup *lookup, const GError *error)
{
  const TcAddress *address = lookup->address;

  if (error != NULL && !self->has_complained)
    tc_program_say ("%s", error->message);
  self->has_complained |= error != NULL;

  if (address != NULL && (address->street != NULL || address->locality != NULL))
    tc_journal_append (self->journal, &(TcEvent){ .kind = TC_EVENT_STREET,
                                                  .incident = lookup->incident,
                                                  .position = lookup->position,
                                                  .street = address->street,
                                                  .street_m = address->street_m,
                                                  .number = address->number,
                                                  .locality = address->locality });

  self->is_busy = FALSE;
  begin_next (self);
}

static void
on_looked_up (gpointer data, const GError *error)
{
  g_autofree Lookup *lookup = data;

  if (!g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    finish (lookup->geocoder, lookup, error);

  g_clear_pointer (&lookup->address, tc_address_free);
  tc_site_map_unref (lookup->map);
}

/* One look-up runs at a time, so that of an incident's many positions only the latest costs. */
static void
begin_next (TcGeocoder *self)
{
  g_autoptr (TcIncident) incident = self->is_busy ? NULL : g_queue_pop_head (&self->order);
  const TcIncidentState *state;
  Lookup *lookup;

  if (incident == NULL)
    return;

  g_hash_table_remove (self->waiting, incident);
  state = tc_incident_get_state (incident);
  lookup = g_new (Lookup, 1);
  *lookup = (Lookup){ .geocoder = self,
                      .map = tc_site_map_ref (self->map),
                      .incident = state->id,
                      .position = { .fix = MCPTT_FIX_KNOWN,
                                    .latitude = state->position.latitude,
                                    .longitude = state->position.longitude } };
  self->is_busy = TRUE;
  tc_worker_run (self->worker, look_up, on_looked_up, lookup);
}

static void
consider (TcGeocoder *self, TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);

  if (state->position.fix != MCPTT_FIX_KNOWN || state->address.street != NULL
      || state->address.locality != NULL || !g_hash_table_add (self->waiting, incident))
    return;

  g_queue_push_tail (&self->order, g_object_ref (incident));
  begin_next (self);
}

static void
on_board_changed (TcBoard *board, const TcChange *change, TcGeocoder *self)
{
  if (change->incident != NULL && change->event->kind != TC_EVENT_STREET
      && change->event->position.fix == MCPTT_FIX_KNOWN)
    consider (self, change->incident);
}

TcGeocoder *
tc_geocoder_new (TcSiteMap *map, TcBoard *board, TcJournal *journal)
{
  GListModel *incidents = tc_board_get_incidents (board);
  TcGeocoder *self = g_new (TcGeocoder, 1);

  *self = (TcGeocoder){ .map = map,
                        .board = board,
                        .journal = journal,
                        .worker = tc_worker_new (),
                        .waiting = g_hash_table_new (NULL, NULL) };
  if (map->streets == NULL && map->layers->len == 0)
    return self;

  g_signal_connect (board, "changed", G_CALLBACK (on_board_changed), self);
  for (guint i = 0; i < g_list_model_get_n_items (incidents); i++)
    {
      g_autoptr (TcIncident) incident = g_list_model_get_item (incidents, i);

      consider (self, incident);
    }

  return self;
}

void
tc_geocoder_free (TcGeocoder *self)
{
  g_signal_handlers_disconnect_by_data (self->board, self);
  tc_worker_free (self->worker);
  g_queue_clear_full (&self->order, g_object_unref);
  g_hash_table_unref (self->waiting);
  g_free (self);
}
