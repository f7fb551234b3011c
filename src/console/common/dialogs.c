/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/common/dialogs.h"

#include <glib/gi18n.h>

#include "base/text.h"
#include "console/common/owner-question.h"
#include "console/common/widgets.h"
#include "mcptt/uri.h"

#define CONFIRM "confirm"

typedef struct
{
  TcDesk *desk;     /* may be NULL */
  gpointer subject; /* an object, or NULL */
} Question;

static GtkWindow *current;

void
tc_dialog_dismiss (void)
{
  if (current != NULL)
    gtk_window_destroy (current);
}

void
tc_dialog_present (AdwMessageDialog *dialog, GtkWindow *parent)
{
  tc_dialog_dismiss ();
  g_set_weak_pointer (&current, GTK_WINDOW (dialog));

  g_object_set (dialog, "transient-for", parent, "application", gtk_window_get_application (parent),
                "modal", FALSE, "destroy-with-parent", TRUE, NULL);
  gtk_window_present (GTK_WINDOW (dialog));
}

static void
question_free (gpointer data, GClosure *closure)
{
  Question *question = data;

  g_clear_object (&question->subject);
  g_clear_object (&question->desk);
  g_free (question);
}

typedef void (*ConfirmedFunc) (AdwMessageDialog *dialog, const char *response,
                               const Question *question);

/* Enter and Escape both take the way back. */
static AdwMessageDialog *
ask (const char *back, const char *confirm, ConfirmedFunc on_confirmed, TcDesk *desk,
     gpointer subject)
{
  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG (adw_message_dialog_new (NULL, NULL, NULL));
  Question *question = g_new (Question, 1);

  *question = (Question){ desk != NULL ? g_object_ref (desk) : NULL,
                          subject != NULL ? g_object_ref (subject) : NULL };
  adw_message_dialog_add_responses (dialog, "back", back, CONFIRM, confirm, NULL);
  adw_message_dialog_set_close_response (dialog, "back");
  adw_message_dialog_set_default_response (dialog, "back");
  g_signal_connect_data (dialog, "response::" CONFIRM, G_CALLBACK (on_confirmed), question,
                         question_free, 0);
  return dialog;
}

static const char *
get_reason (AdwMessageDialog *dialog)
{
  return gtk_editable_get_text (
      GTK_EDITABLE (gtk_widget_get_last_child (adw_message_dialog_get_extra_child (dialog))));
}

static void
on_close_confirmed (AdwMessageDialog *dialog, const char *response, const Question *question)
{
  tc_desk_close_incident (question->desk, question->subject, get_reason (dialog));
}

static void
allow_closing (AdwMessageDialog *dialog)
{
  GtkWidget *owner = gtk_widget_get_first_child (adw_message_dialog_get_extra_child (dialog));
  const char *text = get_reason (dialog);

  adw_message_dialog_set_response_enabled (
      dialog, CONFIRM,
      text[strspn (text, " ")] != '\0'
          && tc_owner_question_is_answered (TC_OWNER_QUESTION (owner)));
}

/* Neither a new press of the button nor the same one heard another way is to be closed unseen. */
static void
close_if_raised_again (TcBoard *board, const TcChange *change, GtkWindow *dialog)
{
  if ((tc_change_rings (change)
       || (change->kind == TC_CHANGE_UPDATED && change->event->kind == TC_EVENT_ALERT))
      && change->incident == g_object_get_data (G_OBJECT (dialog), "incident"))
    gtk_window_destroy (dialog);
}

/* @shared is the incident if it is closed for a whole room, and otherwise NULL. */
static void
ask_to_close (AdwMessageDialog *dialog, GtkWindow *parent, TcIncident *shared)
{
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 12);
  TcOwnerQuestion *owner = g_object_new (TC_TYPE_OWNER_QUESTION, NULL);
  GtkWidget *reason = g_object_new (GTK_TYPE_ENTRY, "placeholder-text", _ ("Reason"), NULL);

  adw_message_dialog_set_body (
      dialog,
      shared != NULL
          ? _ ("This is not a cancellation. It leaves every desk of this room, and stays active "
               "for everybody else. Give a reason for the record.")
          : _ ("This is not a cancellation. Nothing is sent, and the alert stays active for "
               "everybody else. Give a reason for the record."));
  gtk_box_append (GTK_BOX (box), GTK_WIDGET (owner));
  gtk_box_append (GTK_BOX (box), reason);
  adw_message_dialog_set_extra_child (dialog, box);
  adw_message_dialog_set_response_enabled (dialog, CONFIRM, FALSE);
  tc_accessible_set_label (reason, _ ("Reason"));

  g_signal_connect_object (reason, "changed", G_CALLBACK (allow_closing), dialog,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (owner, "changed", G_CALLBACK (allow_closing), dialog, G_CONNECT_SWAPPED);
  if (shared != NULL)
    tc_owner_question_set_incident (owner, shared);
  tc_dialog_present (dialog, parent);
  gtk_widget_grab_focus (reason);
}

void
tc_dialog_close_alert (GtkWindow *parent, TcDesk *desk, TcIncident *incident)
{
  gboolean in_room = tc_desk_get_room (desk) != NULL;
  AdwMessageDialog *dialog =
      ask (_ ("_Keep Alert"), in_room ? _ ("C_lose in This Room") : _ ("C_lose on This Desk"),
           on_close_confirmed, desk, incident);

  adw_message_dialog_format_heading (
      dialog, in_room ? _ ("Close %s in This Room?") : _ ("Close %s on This Desk?"),
      tc_incident_get_title (incident));
  g_object_set_data (G_OBJECT (dialog), "incident", incident);
  g_signal_connect_object (tc_desk_get_board (desk), "changed", G_CALLBACK (close_if_raised_again),
                           dialog, 0);
  ask_to_close (dialog, parent, in_room ? incident : NULL);
}

static void
on_close_own_confirmed (AdwMessageDialog *dialog, const char *response, const Question *question)
{
  tc_desk_close_own_alert (question->desk, gtk_string_object_get_string (question->subject),
                           get_reason (dialog));
}

static void
close_if_own_alert_is_another (TcBoard *board, const TcChange *change, GtkWindow *dialog)
{
  const TcEvent *event = change->event;

  if ((event->kind == TC_EVENT_OWN_ALERT && event->emergency != MCPTT_FLAG_TRUE)
      || (event->kind == TC_EVENT_REQUEST && event->user != NULL
          && (event->command == MCPTT_COMMAND_RAISE || event->command == MCPTT_COMMAND_CALL)))
    gtk_window_destroy (dialog);
}

void
tc_dialog_bind_to_own_alert (AdwMessageDialog *dialog, TcDesk *desk)
{
  g_signal_connect_object (tc_desk_get_board (desk), "changed",
                           G_CALLBACK (close_if_own_alert_is_another), dialog, 0);
}

void
tc_dialog_close_own_alert (GtkWindow *parent, TcDesk *desk, const char *group)
{
  g_autoptr (GtkStringObject) subject = gtk_string_object_new (group);
  AdwMessageDialog *dialog =
      ask (_ ("_Keep Alert"), _ ("C_lose on This Desk"), on_close_own_confirmed, desk, subject);

  adw_message_dialog_set_heading (dialog, _ ("Close This Desk’s Own Alert?"));
  tc_dialog_bind_to_own_alert (dialog, desk);
  ask_to_close (dialog, parent, NULL);
}

static void
on_end_confirmed (AdwMessageDialog *dialog, const char *response, const Question *question)
{
  tc_desk_end_emergency (question->desk, tc_group_get_state (question->subject)->id);
}

static void
on_end_peril_confirmed (AdwMessageDialog *dialog, const char *response, const Question *question)
{
  tc_desk_end_peril (question->desk, tc_group_get_state (question->subject)->id);
}

/* The question was about the group as it was. An emergency that has begun or been joined since is
 * not to be ended unseen. */
static void
withdraw_if_group_changed (TcBoard *board, const TcChange *change, AdwMessageDialog *dialog)
{
  if (change->event->kind != TC_EVENT_GROUP_STATE || change->kind == TC_CHANGE_NONE
      || change->group != g_object_get_data (G_OBJECT (dialog), "group"))
    return;

  adw_message_dialog_set_response_enabled (dialog, CONFIRM, FALSE);
  adw_message_dialog_format_body (
      dialog, _ ("%s. That has happened since you asked, so go back and look again."),
      change->text);
}

void
tc_dialog_end_emergency (GtkWindow *parent, TcDesk *desk, TcGroup *group)
{
  gboolean is_emergency = mcptt_group_state_in_emergency (&tc_group_get_state (group)->protocol);
  AdwMessageDialog *dialog =
      is_emergency
          ? ask (_ ("_Keep Emergency"), _ ("_End Group Emergency"), on_end_confirmed, desk, group)
          : ask (_ ("_Back"), _ ("_End Imminent Peril"), on_end_peril_confirmed, desk, group);

  adw_message_dialog_format_heading (
      dialog, is_emergency ? _ ("End the Emergency on %s?") : _ ("End the Imminent Peril on %s?"),
      tc_group_get_state (group)->name);
  adw_message_dialog_set_body (
      dialog, _ ("The group returns to normal for everybody. Its members’ alerts stay active."));
  adw_message_dialog_set_response_appearance (dialog, CONFIRM, ADW_RESPONSE_SUGGESTED);
  g_object_set_data (G_OBJECT (dialog), "group", group);
  g_signal_connect_object (tc_desk_get_board (desk), "changed",
                           G_CALLBACK (withdraw_if_group_changed), dialog, 0);
  tc_dialog_present (dialog, parent);
}

static void
on_raise_confirmed (AdwMessageDialog *dialog, const char *response, const Question *question)
{
  GtkDropDown *choice = GTK_DROP_DOWN (adw_message_dialog_get_extra_child (dialog));

  tc_desk_raise (
      question->desk,
      gtk_string_list_get_string (question->subject, gtk_drop_down_get_selected (choice)), NULL);
}

static void
follow_right_to_raise (AdwMessageDialog *dialog, TcDesk *desk)
{
  const TcAccount *account = &tc_desk_get_config (desk)->account;
  const char *denial = tc_account_check_right (account, MCPTT_RIGHT_RAISE_ALERT);

  if (denial == NULL || account->lacks_profile)
    return;

  adw_message_dialog_set_body (dialog, denial);
  adw_message_dialog_set_response_enabled (dialog, CONFIRM, FALSE);
}

void
tc_dialog_raise (GtkWindow *parent, TcDesk *desk)
{
  const TcAccount *account = &tc_desk_get_config (desk)->account;
  const char *usual = tc_desk_get_client (desk) != NULL
                          ? tc_client_get_alert_group (tc_desk_get_client (desk), NULL)
                          : NULL;
  const char *denial = _ ("Your user profile names no group to alert on.");
  g_autoptr (GtkStringList) groups = gtk_string_list_new (NULL);
  GtkStringList *names = gtk_string_list_new (NULL);
  AdwMessageDialog *dialog =
      ask (_ ("_Back"), _ ("_Raise Alert"), on_raise_confirmed, desk, groups);
  GtkWidget *choice;

  /* The usual group first, then the others that may be chosen. */
  for (guint i = 0;
       usual != NULL
       && i <= (account->profile->alert_group.dedicated ? 0 : account->profile->groups->len);
       i++)
    {
      const char *group = i == 0 ? usual : account->profile->groups->pdata[i - 1];
      const char *name = tc_account_get_group_title (account, group);

      denial = tc_account_check_origination (account, MCPTT_RIGHT_RAISE_ALERT, group);
      if (denial == NULL && (i == 0 || !mcptt_uri_equal (group, usual)))
        {
          gtk_string_list_append (groups, group);
          gtk_string_list_append (names, name);
        }
    }

  if (gtk_string_list_get_string (groups, 0) != NULL)
    denial = NULL;

  choice = gtk_drop_down_new (G_LIST_MODEL (names), NULL);
  gtk_widget_set_visible (choice, denial == NULL);
  tc_drop_down_set_label (GTK_DROP_DOWN (choice), _ ("Group"));

  adw_message_dialog_set_heading (dialog, _ ("Raise an Alert for This Desk?"));
  adw_message_dialog_set_body (
      dialog,
      denial != NULL ? denial : _ ("Everybody on the group is told that you are in danger."));
  adw_message_dialog_set_extra_child (dialog, choice);
  adw_message_dialog_set_response_appearance (dialog, CONFIRM, ADW_RESPONSE_DESTRUCTIVE);
  adw_message_dialog_set_response_enabled (dialog, CONFIRM, denial == NULL);
  g_signal_connect_object (desk, "link-changed", G_CALLBACK (follow_right_to_raise), dialog,
                           G_CONNECT_SWAPPED);
  tc_dialog_present (dialog, parent);
}

static void
on_off_duty_confirmed (AdwMessageDialog *dialog, const char *response, const Question *question)
{
  tc_desk_stop (question->desk);
}

static void
warn_of_deafness (AdwMessageDialog *dialog, TcDesk *desk, const char *warning)
{
  const TcBoardState *state = tc_board_get_state (tc_desk_get_board (desk));
  guint active = state->active + state->calling;
  g_autoptr (GString) body = g_string_new (NULL);

  if (active > 0)
    g_string_printf (body,
                     ngettext ("%u alert is still active.", "%u alerts are still active.", active),
                     active);
  tc_text_append_item (body, " ", warning);
  adw_message_dialog_set_body (dialog, body->str);
}

void
tc_dialog_go_off_duty (GtkWindow *parent, TcDesk *desk)
{
  AdwMessageDialog *dialog =
      ask (_ ("_Stay on Duty"), _ ("_Go off Duty"), on_off_duty_confirmed, desk, NULL);

  adw_message_dialog_set_heading (dialog, _ ("Go off Duty?"));
  warn_of_deafness (dialog, desk, _ ("This desk hears no alerts while Tocsin is closed."));
  tc_dialog_present (dialog, parent);
}

static void
on_apply_confirmed (AdwMessageDialog *dialog, const char *response, const Question *question)
{
  g_action_group_activate_action (G_ACTION_GROUP (g_application_get_default ()), "restart-desk",
                                  NULL);
}

void
tc_dialog_apply_settings (GtkWindow *parent, TcDesk *desk)
{
  AdwMessageDialog *dialog =
      ask (_ ("_Not Now"), _ ("_Sign Off and On"), on_apply_confirmed, desk, NULL);

  adw_message_dialog_set_heading (dialog, _ ("Apply the Saved Settings?"));
  warn_of_deafness (dialog, desk,
                    _ ("The desk signs off, and hears no alerts until it has signed on with the "
                       "saved settings. The board is kept."));
  tc_dialog_present (dialog, parent);
}

void
tc_dialog_not_applied (GtkWindow *parent, const char *cause)
{
  AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG (
      adw_message_dialog_new (NULL, _ ("The Desk Keeps Its Old Settings"), cause));

  adw_message_dialog_add_response (dialog, "back", _ ("_Back"));
  tc_dialog_present (dialog, parent);
}

static void
on_discard_confirmed (AdwMessageDialog *dialog, const char *response, const Question *question)
{
  gtk_window_destroy (g_object_get_data (G_OBJECT (dialog), "parent"));
}

void
tc_dialog_discard_changes (GtkWindow *parent)
{
  AdwMessageDialog *dialog =
      ask (_ ("_Keep Editing"), _ ("_Discard"), on_discard_confirmed, NULL, NULL);

  g_object_set_data (G_OBJECT (dialog), "parent", parent);
  adw_message_dialog_set_heading (dialog, _ ("Discard the Changes?"));
  adw_message_dialog_set_body (dialog, _ ("They have not been saved."));
  tc_dialog_present (dialog, parent);
}

typedef struct
{
  GtkWidget *owner;
  TcBrowserFailedFunc on_failed;
} Visit;

static void
on_browser_opened (GObject *parent, GAsyncResult *result, gpointer data)
{
  g_autofree Visit *visit = data;
  g_autoptr (GtkWidget) owner = visit->owner;
  g_autoptr (GError) error = NULL;
  g_autofree char *text = NULL;

  if (gtk_show_uri_full_finish (GTK_WINDOW (parent), result, &error)
      || gtk_widget_get_root (owner) == NULL)
    return;

  text = g_strdup_printf (
      _ ("No browser could be opened: %s. Copy the link into one on this machine."),
      error->message);
  visit->on_failed (owner, text);
}

/* This avoids gtk_show_uri(), whose error dialog is modal. */
void
tc_dialog_sign_in (GtkWidget *owner, const char *url, TcBrowserFailedFunc on_failed)
{
  Visit *visit = g_new (Visit, 1);

  *visit = (Visit){ g_object_ref (owner), on_failed };
  gtk_show_uri_full (GTK_WINDOW (gtk_widget_get_root (owner)), url, GDK_CURRENT_TIME, NULL,
                     on_browser_opened, visit);
}
