/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/location/locator.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "mcptt/body.h"
#include "mcptt/locate.h"
#include "mcptt/uri.h"

/* A user who does not share their position is simply silent. */
#define PATIENCE_MS 10000

struct _TcLocator
{
  TcConnection *connection;
  TcLocatorFunc on_finished;
  gpointer data;
  GPtrArray *queries;
};

typedef struct
{
  TcLocator *locator;
  McpttRequest *request;
  char *id;
  TcSipDialog *dialog;
  guint timer;
} Query;

static void
query_free (gpointer data)
{
  Query *query = data;

  g_clear_handle_id (&query->timer, g_source_remove);
  g_clear_pointer (&query->dialog, tc_sip_dialog_free);
  mcptt_request_unref (query->request);
  g_free (query->id);
  g_free (query);
}

static void
finish (Query *query, McpttOutcome outcome, const char *reason, const McpttPosition *position,
        TcSipMessage *report)
{
  g_autoptr (McpttRequest) request = mcptt_request_ref (query->request);
  TcLocator *self = query->locator;

  mcptt_request_decide_pending (request, outcome, reason);
  g_ptr_array_remove_fast (self->queries, query);
  self->on_finished (request, position, report, self->data);
}

static gboolean
on_silence (gpointer data)
{
  Query *query = data;

  query->timer = 0;
  finish (query, MCPTT_OUTCOME_UNCONFIRMED, _ ("The radio has not answered."), NULL, NULL);
  return G_SOURCE_REMOVE;
}

static void
on_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  Query *query = data;
  g_autofree char *reason = tc_sip_result_is_success (result) ? NULL : tc_result_describe (result);

  query->request->status = result->status;
  if (reason == NULL)
    query->timer = g_timeout_add (PATIENCE_MS, on_silence, query);
  else
    finish (query, result->message != NULL ? MCPTT_OUTCOME_REFUSED : MCPTT_OUTCOME_FAILED, reason,
            NULL, NULL);
}

void
tc_locator_submit (TcLocator *self, McpttRequest *request)
{
  const char *psi = tc_connection_get_account (self->connection)->psi;
  g_autoptr (GBytes) target = mcptt_locate_write_target (request->user);
  g_autoptr (GBytes) location = NULL;
  g_auto (TcSipContent) content = { NULL };
  Query *query = g_new (Query, 1);

  *query = (Query){ self, mcptt_request_ref (request), g_uuid_string_random () };
  g_ptr_array_add (self->queries, query);
  if (!tc_connection_is_open (self->connection))
    {
      finish (query, MCPTT_OUTCOME_FAILED, _ ("There is no connection, so nothing was sent."), NULL,
              NULL);
      return;
    }

  location = mcptt_locate_write_request (query->id);
  tc_connection_compose (self->connection, &content, TC_SIP_MESSAGE, NULL, NULL, NULL);
  content.body = tc_mime_join (
      (TcMimePart[]){ { MCPTT_TYPE_TARGETS, target }, { MCPTT_TYPE_LOCATION, location } }, 2,
      &content.type);
  query->dialog = tc_connection_new_dialog (self->connection, psi);
  tc_sip_dialog_send (query->dialog, TC_SIP_MESSAGE, psi, &content, PATIENCE_MS, on_result, query);
}

void
tc_locator_handle (TcLocator *self, TcSipMessage *message)
{
  g_autoptr (GBytes) xml = tc_sip_message_find_part (message, MCPTT_TYPE_LOCATION);
  g_auto (McpttLocateReport) report = { NULL };

  if (!mcptt_locate_read_report (xml, &report))
    return;

  for (guint i = 0; i < self->queries->len; i++)
    {
      Query *query = self->queries->pdata[i];
      g_autofree char *why = NULL;

      if (g_strcmp0 (report.id, query->id) != 0
          || (!tc_text_is_empty (report.user)
              && !mcptt_uri_equal (report.user, query->request->user)))
        continue;

      why = mcptt_position_describe (&report.position);
      if (report.position.fix == MCPTT_FIX_KNOWN)
        finish (query, MCPTT_OUTCOME_CONFIRMED, NULL, &report.position, message);
      else
        finish (query, MCPTT_OUTCOME_FAILED, why, NULL, NULL);
      return;
    }
}

void
tc_locator_abandon (TcLocator *self)
{
  while (self->queries->len > 0)
    finish (self->queries->pdata[0], MCPTT_OUTCOME_FAILED,
            _ ("The desk closed before the server answered."), NULL, NULL);
}

TcLocator *
tc_locator_new (TcConnection *connection, TcLocatorFunc on_finished, gpointer data)
{
  TcLocator *self = g_new (TcLocator, 1);

  *self = (TcLocator){ connection, on_finished, data, g_ptr_array_new_with_free_func (query_free) };
  return self;
}

void
tc_locator_free (TcLocator *self)
{
  g_ptr_array_unref (self->queries);
  g_free (self);
}
