/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/live/cancel-dialog.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "console/common/dialogs.h"
#include "console/common/owner-question.h"
#include "console/common/widgets.h"
#include "mcptt/uri.h"

struct _TcCancelDialog
{
  AdwMessageDialog parent_instance;

  TcOwnerQuestion *owner;
  GtkLabel *caveat;
  GtkToggleButton *genuine;
  GtkToggleButton *false_alarm;
  GtkToggleButton *test;
  GtkEditable *note;
  GtkCheckButton *end_emergency;

  TcDesk *desk;
  TcIncident *incident; /* NULL for the desk's own alert */
  char *group;
  gboolean raised_again;
};

G_DEFINE_FINAL_TYPE (TcCancelDialog, tc_cancel_dialog, ADW_TYPE_MESSAGE_DIALOG)

static TcFinding
get_finding (TcCancelDialog *self)
{
  if (gtk_toggle_button_get_active (self->genuine))
    return TC_FINDING_GENUINE;
  if (gtk_toggle_button_get_active (self->false_alarm))
    return TC_FINDING_FALSE_ALARM;

  return gtk_toggle_button_get_active (self->test) ? TC_FINDING_TEST : TC_FINDING_NONE;
}

static void
update (TcCancelDialog *self)
{
  TcGroup *group = tc_board_find_group (tc_desk_get_board (self->desk), self->group);
  const TcAccount *account = &tc_desk_get_config (self->desk)->account;
  const char *obstacle = self->incident != NULL
                             ? tc_desk_check_cancel (self->desk, self->incident)
                             : tc_account_check_right (account, MCPTT_RIGHT_CANCEL_ALERT);
  const char *denial = tc_account_check_right (account, MCPTT_RIGHT_END_EMERGENCY);
  gboolean in_emergency =
      group != NULL && mcptt_group_state_in_emergency (&tc_group_get_state (group)->protocol);

  tc_label_set_text_or_hide (
      self->caveat, obstacle == NULL && self->raised_again
                        ? _ ("The alert has just been raised again. Choose the outcome anew.")
                        : obstacle);
  adw_message_dialog_set_response_enabled (ADW_MESSAGE_DIALOG (self), "cancel",
                                           obstacle == NULL
                                               && tc_owner_question_is_answered (self->owner)
                                               && get_finding (self) != TC_FINDING_NONE);

  if (!in_emergency || denial != NULL)
    gtk_check_button_set_active (self->end_emergency, FALSE);
  gtk_widget_set_sensitive (GTK_WIDGET (self->end_emergency), in_emergency && denial == NULL);
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->end_emergency),
                               in_emergency ? denial : _ ("The group is not in an emergency."));
}

static void
on_board_changed (TcCancelDialog *self, const TcChange *change)
{
  /* The dispatcher decided before this press of the button, and must decide again. */
  if (tc_change_rings (change) && change->incident == self->incident)
    {
      self->raised_again = TRUE;
      gtk_toggle_button_set_active (self->genuine, FALSE);
      gtk_toggle_button_set_active (self->false_alarm, FALSE);
      gtk_toggle_button_set_active (self->test, FALSE);
    }

  /* The emergency that was to end with the alert is no longer the one that the dispatcher saw. */
  if (change->event->kind == TC_EVENT_GROUP_STATE && change->kind != TC_CHANGE_NONE
      && mcptt_uri_equal (change->event->group, self->group))
    gtk_check_button_set_active (self->end_emergency, FALSE);

  update (self);
}

static void
on_confirmed (TcCancelDialog *self)
{
  TcCancellation cancellation = { gtk_check_button_get_active (self->end_emergency),
                                  get_finding (self), gtk_editable_get_text (self->note) };

  if (self->incident != NULL)
    {
      /* Whoever has chosen its outcome has seen it, whatever the server says. */
      tc_desk_acknowledge (self->desk, self->incident);
      tc_desk_cancel_incident (self->desk, self->incident, &cancellation);
    }
  else
    tc_desk_cancel (self->desk, self->group, tc_desk_get_config (self->desk)->account.mcptt_id,
                    &cancellation);
}

static void
present (GtkWindow *parent, TcDesk *desk, TcIncident *incident, const char *group,
         const char *heading)
{
  TcCancelDialog *self = g_object_new (TC_TYPE_CANCEL_DIALOG, "heading", heading, NULL);
  const char *group_name = tc_account_get_group_title (&tc_desk_get_config (desk)->account, group);

  self->desk = g_object_ref (desk);
  self->incident = incident != NULL ? g_object_ref (incident) : NULL;
  self->group = g_strdup (group);

  adw_message_dialog_format_body (
      ADW_MESSAGE_DIALOG (self),
      _ ("This ends the alert for everybody on %s. Choose its outcome first."), group_name);
  g_signal_connect (self, "response::cancel", G_CALLBACK (on_confirmed), NULL);
  g_signal_connect_object (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (desk, "link-changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  if (incident == NULL)
    tc_dialog_bind_to_own_alert (ADW_MESSAGE_DIALOG (self), desk);
  else
    tc_owner_question_set_incident (self->owner, incident);

  update (self);
  tc_dialog_present (ADW_MESSAGE_DIALOG (self), parent);
}

void
tc_cancel_dialog_present (GtkWindow *parent, TcDesk *desk, TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);
  g_autofree char *heading =
      g_strdup_printf (_ ("Cancel the Alert of %s?"), tc_incident_get_title (incident));

  if (state->identified && !state->lacks_alert && state->kind == MCPTT_ALERT_GROUP)
    present (parent, desk, incident, state->group, heading);
}

void
tc_cancel_dialog_present_own (GtkWindow *parent, TcDesk *desk, const char *group)
{
  present (parent, desk, NULL, group, _ ("Cancel This Desk’s Own Alert?"));
}

static void
tc_cancel_dialog_dispose (GObject *object)
{
  TcCancelDialog *self = TC_CANCEL_DIALOG (object);

  g_clear_object (&self->incident);
  g_clear_object (&self->desk);
  g_clear_pointer (&self->group, g_free);

  G_OBJECT_CLASS (tc_cancel_dialog_parent_class)->dispose (object);
}

static void
tc_cancel_dialog_class_init (TcCancelDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_cancel_dialog_dispose;

  g_type_ensure (TC_TYPE_OWNER_QUESTION);
  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "live/cancel-dialog.ui");
  gtk_widget_class_bind_template_child (widget_class, TcCancelDialog, owner);
  gtk_widget_class_bind_template_child (widget_class, TcCancelDialog, caveat);
  gtk_widget_class_bind_template_child (widget_class, TcCancelDialog, genuine);
  gtk_widget_class_bind_template_child (widget_class, TcCancelDialog, false_alarm);
  gtk_widget_class_bind_template_child (widget_class, TcCancelDialog, test);
  gtk_widget_class_bind_template_child (widget_class, TcCancelDialog, note);
  gtk_widget_class_bind_template_child (widget_class, TcCancelDialog, end_emergency);
  gtk_widget_class_bind_template_callback (widget_class, update);
}

static void
tc_cancel_dialog_init (TcCancelDialog *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
