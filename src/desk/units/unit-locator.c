/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "desk/units/unit-locator.h"

#include "mcptt/uri.h"

#define STEP_MS 100
#define REQUESTS_A_STEP 5

struct _TcUnitLocator
{
  TcClient *client;
  TcRoster *roster;
  GQueue waiting; /* URIs */
  guint timer;
};

static gboolean
on_step (gpointer data)
{
  TcUnitLocator *self = data;

  for (guint i = 0; i < REQUESTS_A_STEP && self->waiting.length > 0; i++)
    {
      g_autofree char *user = g_queue_pop_head (&self->waiting);
      g_autoptr (McpttRequest) request = mcptt_request_new (MCPTT_COMMAND_LOCATE, NULL, user);

      request->tag = TC_UNIT_LOCATOR_TAG;
      tc_client_submit (self->client, request);
    }

  if (self->waiting.length == 0)
    self->timer = 0;
  return self->timer != 0;
}

void
tc_unit_locator_ask (TcUnitLocator *self, const char *group)
{
  GListModel *units = tc_roster_get_units (self->roster);

  for (guint i = 0; i < g_list_model_get_n_items (units); i++)
    {
      g_autoptr (TcUnit) unit = g_list_model_get_item (units, i);
      const TcUnitState *state = tc_unit_get_state (unit);

      if (state->locate_outcome != MCPTT_OUTCOME_PENDING
          && (group == NULL || mcptt_uris_contain (state->groups, group)))
        {
          g_queue_push_tail (&self->waiting, g_strdup (state->id));
          tc_roster_follow_locate (self->roster, state->id, MCPTT_OUTCOME_PENDING, NULL);
        }
    }

  if (self->timer == 0)
    self->timer = g_timeout_add (STEP_MS, on_step, self);
}

TcUnitLocator *
tc_unit_locator_new (TcClient *client, TcRoster *roster)
{
  TcUnitLocator *self = g_new (TcUnitLocator, 1);

  *self = (TcUnitLocator){ .client = client, .roster = roster };
  return self;
}

void
tc_unit_locator_free (TcUnitLocator *self)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_queue_clear_full (&self->waiting, g_free);
  g_free (self);
}
