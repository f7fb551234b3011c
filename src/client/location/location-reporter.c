/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "client/location/location-reporter.h"

#include "base/text.h"
#include "base/timer.h"
#include "mcptt/body.h"

struct _TcLocationReporter
{
  TcConnection *connection;
  McpttPosition position;
  gboolean in_emergency;

  McpttReporting routine;
  McpttReporting emergency;
  char *recipient;
  gboolean was_configured;

  gboolean fired[MCPTT_N_TRIGGERS];
  McpttPosition reported_position;
  gint64 reported_time;
  guint period_timer;
  guint pause_timer;
  GPtrArray *dialogs;
};

/* In an emergency, the routine settings stand in for those that the server has left out. */

static const McpttReporting *
get_information (TcLocationReporter *self)
{
  return self->in_emergency && self->emergency.has_information ? &self->emergency : &self->routine;
}

static const McpttTrigger *
get_trigger (TcLocationReporter *self, McpttTriggerKind kind)
{
  const McpttReporting *reporting = self->in_emergency && self->emergency.triggers[kind].id != NULL
                                        ? &self->emergency
                                        : &self->routine;

  return reporting->triggers[kind].id != NULL ? &reporting->triggers[kind] : NULL;
}

static void
on_report_result (TcSipDialog *dialog, const TcSipResult *result, gpointer data)
{
  TcLocationReporter *self = data;

  /* The next step counts as distance again, so that the server learns where we are. */
  if (!tc_sip_result_is_success (result))
    self->reported_position.fix = MCPTT_FIX_NOT_SENT;
  g_ptr_array_remove_fast (self->dialogs, dialog);
}

static void
send_report (TcLocationReporter *self, McpttReport *report, const char *recipient)
{
  g_auto (TcSipContent) content = { NULL };
  g_autoptr (GBytes) xml = NULL;
  TcSipDialog *dialog;

  if (recipient == NULL)
    recipient = tc_connection_get_account (self->connection)->psi;

  report->emergency = self->in_emergency;
  report->position = self->position;
  xml = mcptt_location_write_report (report);
  tc_connection_compose (self->connection, &content, TC_SIP_MESSAGE, NULL, MCPTT_TYPE_LOCATION,
                         xml);

  dialog = tc_connection_new_dialog (self->connection, recipient);
  g_ptr_array_add (self->dialogs, dialog);
  tc_sip_dialog_send (dialog, TC_SIP_MESSAGE, recipient, &content, TC_SIP_FULL_TIMEOUT,
                      on_report_result, self);
}

static gboolean
on_report_due (gpointer data)
{
  TcLocationReporter *self = data;
  McpttReport report = { FALSE };
  gboolean any_fired = FALSE;

  self->pause_timer = 0;
  for (guint kind = 0; kind < MCPTT_N_TRIGGERS; kind++)
    {
      const McpttTrigger *trigger = get_trigger (self, kind);

      if (self->fired[kind] && trigger != NULL)
        {
          report.trigger_ids[kind] = trigger->id;
          any_fired = TRUE;
        }
      self->fired[kind] = FALSE;
    }

  /* The coordinate is the only item that we have to report. */
  if (any_fired && get_information (self)->wants_coordinate
      && self->position.fix == MCPTT_FIX_KNOWN)
    {
      self->reported_position = self->position;
      self->reported_time = g_get_monotonic_time ();
      send_report (self, &report, self->recipient);
    }

  return G_SOURCE_REMOVE;
}

static void
fire (TcLocationReporter *self, McpttTriggerKind kind)
{
  gint64 earliest =
      self->reported_time != 0
          ? self->reported_time + (gint64) get_information (self)->minimum_interval * G_USEC_PER_SEC
          : 0;

  if (get_trigger (self, kind) == NULL)
    return;

  self->fired[kind] = TRUE;
  if (self->pause_timer == 0)
    tc_timer_set (&self->pause_timer, MAX (earliest, 1), on_report_due, self);
}

static gboolean
on_period (gpointer data)
{
  fire (data, MCPTT_TRIGGER_PERIODIC);
  return G_SOURCE_CONTINUE;
}

static void
restart_timers (TcLocationReporter *self)
{
  const McpttTrigger *periodic = get_trigger (self, MCPTT_TRIGGER_PERIODIC);

  g_clear_handle_id (&self->period_timer, g_source_remove);
  g_clear_handle_id (&self->pause_timer, g_source_remove);
  if (periodic != NULL)
    self->period_timer = g_timeout_add (periodic->value * 1000, on_period, self);

  for (guint kind = 0; kind < MCPTT_N_TRIGGERS; kind++)
    if (self->fired[kind])
      fire (self, kind);
}

void
tc_location_reporter_handle (TcLocationReporter *self, const McpttLocation *location,
                             const char *sender)
{
  if (sender != NULL && !tc_sip_uri_is_valid (sender))
    sender = NULL;

  if (location->has_configuration)
    {
      if (!location->is_update)
        {
          mcptt_reporting_clear (&self->routine);
          mcptt_reporting_clear (&self->emergency);
        }
      mcptt_reporting_merge (&self->routine, &location->routine);
      mcptt_reporting_merge (&self->emergency, &location->emergency);
      tc_text_set (&self->recipient, sender);

      restart_timers (self);
      fire (self, MCPTT_TRIGGER_CONFIGURED);
      if (!self->was_configured)
        fire (self, MCPTT_TRIGGER_LOG_ON);
      self->was_configured = TRUE;
    }

  if (location->request_id != NULL)
    send_report (self, &(McpttReport){ .report_id = location->request_id }, self->recipient);
}

void
tc_location_reporter_set_position (TcLocationReporter *self, const McpttPosition *position)
{
  const McpttTrigger *distance = get_trigger (self, MCPTT_TRIGGER_DISTANCE);

  self->position = *position;
  if (distance != NULL
      && (self->reported_position.fix != MCPTT_FIX_KNOWN
          || mcptt_position_distance (&self->reported_position, position) >= distance->value))
    fire (self, MCPTT_TRIGGER_DISTANCE);
}

void
tc_location_reporter_set_emergency (TcLocationReporter *self, gboolean in_emergency)
{
  if (self->in_emergency == in_emergency)
    return;

  self->in_emergency = in_emergency;
  restart_timers (self);
}

GBytes *
tc_location_reporter_write_for_alert (TcLocationReporter *self)
{
  if (self->position.fix != MCPTT_FIX_KNOWN)
    return NULL;

  return mcptt_location_write_report (
      &(McpttReport){ .emergency = TRUE, .position = self->position });
}

TcLocationReporter *
tc_location_reporter_new (TcConnection *connection)
{
  TcLocationReporter *self = g_new0 (TcLocationReporter, 1);

  self->connection = connection;
  self->position = tc_connection_get_account (connection)->position;
  self->dialogs = g_ptr_array_new_with_free_func ((GDestroyNotify) tc_sip_dialog_free);
  return self;
}

void
tc_location_reporter_free (TcLocationReporter *self)
{
  g_clear_handle_id (&self->period_timer, g_source_remove);
  g_clear_handle_id (&self->pause_timer, g_source_remove);
  g_ptr_array_unref (self->dialogs);
  mcptt_reporting_clear (&self->routine);
  mcptt_reporting_clear (&self->emergency);
  g_free (self->recipient);
  g_free (self);
}
