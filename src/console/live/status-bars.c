/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/live/status-bars.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "base/text.h"
#include "console/alarm/fault-text.h"
#include "console/common/dialogs.h"
#include "console/common/status-text.h"
#include "console/common/widgets.h"

struct _TcStatusBars
{
  GtkBox parent_instance;

  GtkWidget *own_bar;
  GtkLabel *own_label;
  GtkWidget *own_retry;
  GtkWidget *own_clear;
  GtkWidget *own_close;
  GtkWidget *own_cancel;
  GtkWidget *fault_bar;
  GtkLabel *fault_label;
  GtkWidget *silence;
  GtkWidget *login_bar;
  GtkLabel *login_label;
  GtkWidget *silence_login;
  GtkWidget *sign_in;
  GtkWidget *copy_link;
  GtkWidget *documents_bar;
  GtkLabel *documents_label;
  GtkWidget *gap_bar;
  GtkLabel *gap_label;

  TcDesk *desk;
};

G_DEFINE_FINAL_TYPE (TcStatusBars, tc_status_bars, GTK_TYPE_BOX)

static const TcBoardState *
get_state (TcStatusBars *self)
{
  return tc_board_get_state (tc_desk_get_board (self->desk));
}

/* NULL unless the desk's own alert stands, or is on its way. */
static const char *
get_own_group (TcStatusBars *self)
{
  const TcBoardState *state = get_state (self);
  const GPtrArray *const lists[] = { state->own_raising_groups, state->own_groups,
                                     state->own_off_network_groups };

  for (gsize i = 0; i < G_N_ELEMENTS (lists); i++)
    if (lists[i]->len > 0)
      return lists[i]->pdata[0];

  return NULL;
}

static void
update_own_alert (TcStatusBars *self)
{
  const TcAccount *account = &tc_desk_get_config (self->desk)->account;
  const TcBoardState *state = get_state (self);
  const char *denial = tc_account_check_right (account, MCPTT_RIGHT_CANCEL_ALERT);
  gboolean stands = state->mea >= MCPTT_MEA_INITIATED && get_own_group (self) != NULL;
  gboolean is_retrying = state->own_failure != NULL;
  gboolean is_stuck = denial != NULL || state->own_outcome > MCPTT_OUTCOME_CONFIRMED;
  g_autoptr (GString) text = g_string_new (NULL);

  gtk_widget_set_visible (self->own_bar, state->in_emergency);
  if (!state->in_emergency)
    return;

  if (stands)
    {
      const char *name = tc_account_get_group_title (account, get_own_group (self));

      g_string_printf (text,
                       state->own_groups->len > 0
                           ? _ ("This desk’s own alert is active on %s.")
                           : _ ("This desk’s own alert is going out on %s, off-network only."),
                       name);
      if (state->own_received == MCPTT_FLAG_FALSE)
        tc_text_append_item (text, " ", _ ("No receipt came, so nobody may have been told."));
      tc_status_text_add_outcome (text, state->own_outcome, state->own_reason);
      tc_text_append_item (text, "\n", denial);
    }
  else if (is_retrying)
    g_string_printf (text,
                     _ ("This desk’s own alert has not got through, and is being tried again. %s"),
                     state->own_failure);
  else if (state->mea == MCPTT_MEA_CONFIRM_PENDING)
    g_string_assign (text, _ ("Sending this desk’s own alert…"));
  else
    {
      g_string_assign (text, _ ("The server has not accepted this desk’s own alert."));
      tc_text_append_item (text, " ", state->own_reason);
    }

  tc_label_set_text_or_hide (self->own_label, text->str);
  gtk_widget_set_visible (self->own_retry, state->mea == MCPTT_MEA_NO_ALERT);
  gtk_widget_set_visible (self->own_clear, state->mea == MCPTT_MEA_NO_ALERT);
  gtk_widget_set_visible (self->own_close, state->mea == MCPTT_MEA_INITIATED
                                               && state->own_groups->len > 0 && is_stuck);
  gtk_widget_set_visible (self->own_cancel, stands || is_retrying);
  gtk_widget_set_sensitive (self->own_cancel,
                            denial == NULL && (state->mea == MCPTT_MEA_INITIATED || is_retrying));
}

static void
update_faults (TcStatusBars *self)
{
  g_autofree char *faults = tc_fault_text_describe_others (self->desk);
  gboolean sounds = tc_faults_need_tone (tc_desk_get_faults (self->desk));

  gtk_widget_set_visible (self->fault_bar, *faults != '\0');
  tc_label_set_text_or_hide (self->fault_label, faults);
  gtk_widget_set_visible (self->silence, sounds);
  gtk_widget_set_visible (self->silence_login, sounds && *faults == '\0');
}

static void
update_gaps (TcStatusBars *self)
{
  const GArray *gaps = get_state (self)->gaps;
  g_autofree char *last = NULL;
  g_autofree char *text = NULL;
  guint count = 0;

  for (guint i = 0; i < gaps->len; i++)
    count += (guint) !g_array_index (gaps, TcGap, i).dismissed;

  gtk_widget_set_visible (self->gap_bar, count > 0);
  if (count == 0)
    return;

  last = tc_status_text_describe_gap (&g_array_index (gaps, TcGap, gaps->len - 1));
  text = count == 1
             ? g_strdup_printf (_ ("This desk could not hear %s."), last)
             : g_strdup_printf (ngettext ("This desk could not hear %u time, last %s.",
                                          "This desk could not hear %u times, last %s.", count),
                                count, last);
  tc_label_set_text_or_hide (self->gap_label, text);
}

static void
on_board_changed (TcStatusBars *self, const TcChange *change)
{
  update_own_alert (self);
  if (change->deaf_since != 0 || change->event->kind == TC_EVENT_GAPS_DISMISSED)
    update_gaps (self);
}

static void
on_dismiss (TcStatusBars *self)
{
  tc_desk_dismiss_gaps (self->desk);
}

/* NULL once the desk has stopped. */
static TcLink *
get_link (TcStatusBars *self)
{
  TcClient *client = tc_desk_get_client (self->desk);

  return client != NULL ? tc_client_get_link (client) : NULL;
}

static const TcLoginStatus *
get_login (TcStatusBars *self)
{
  return tc_client_get_login_status (tc_desk_get_client (self->desk));
}

static void
update_login (TcStatusBars *self)
{
  const TcLoginStatus *login = get_login (self);
  g_autofree char *warning = tc_fault_text_describe_sign_in (self->desk);
  g_autoptr (GString) text = g_string_new (warning);

  /* The fault bar says why, if the link is lost for the want of a sign-in. */
  if (tc_link_get_reason (get_link (self)) != TC_REASON_SIGN_IN_NEEDED)
    tc_text_append_item (text, " ", login->reason);

  gtk_widget_set_visible (self->login_bar, text->len > 0);
  tc_label_set_text_or_hide (self->login_label, text->str);
  gtk_widget_set_visible (self->sign_in, login->url != NULL);
  gtk_widget_set_visible (self->copy_link, login->url != NULL);
}

static void
update_link (TcStatusBars *self)
{
  const char *problem;

  if (get_link (self) == NULL)
    return;

  problem = tc_link_get_documents_problem (get_link (self));
  gtk_widget_set_visible (self->documents_bar,
                          problem != NULL
                              && tc_link_get_reason (get_link (self)) != TC_REASON_NO_PROFILE);
  tc_label_set_text_or_hide (self->documents_label, problem);
  update_login (self);
  update_own_alert (self);
}

static void
on_browser_failed (GtkWidget *widget, const char *text)
{
  tc_label_set_text_or_hide (TC_STATUS_BARS (widget)->login_label, text);
}

static void
on_sign_in (TcStatusBars *self)
{
  if (get_login (self)->url != NULL)
    tc_dialog_sign_in (GTK_WIDGET (self), get_login (self)->url, on_browser_failed);
}

static void
on_copy_link (TcStatusBars *self)
{
  if (get_login (self)->url != NULL)
    gdk_clipboard_set_text (gtk_widget_get_clipboard (GTK_WIDGET (self)), get_login (self)->url);
}

static void
on_clear (TcStatusBars *self)
{
  if (tc_desk_get_client (self->desk) != NULL)
    tc_client_clear_emergency (tc_desk_get_client (self->desk));
}

static void
on_close (TcStatusBars *self)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "win.close-own", "s", get_own_group (self));
}

static void
on_cancel (TcStatusBars *self)
{
  gtk_widget_activate_action (GTK_WIDGET (self), "win.cancel-own", "s", get_own_group (self));
}

static void
on_silence (TcStatusBars *self)
{
  tc_faults_silence (tc_desk_get_faults (self->desk));
}

void
tc_status_bars_set_desk (TcStatusBars *self, TcDesk *desk)
{
  self->desk = g_object_ref (desk);

  g_signal_connect_object (tc_desk_get_board (desk), "changed", G_CALLBACK (on_board_changed), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (tc_desk_get_faults (desk), "changed", G_CALLBACK (update_faults), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (desk, "link-changed", G_CALLBACK (update_link), self, G_CONNECT_SWAPPED);
  update_link (self);
  update_faults (self);
  update_gaps (self);
}

static void
tc_status_bars_dispose (GObject *object)
{
  TcStatusBars *self = TC_STATUS_BARS (object);

  g_clear_object (&self->desk);

  G_OBJECT_CLASS (tc_status_bars_parent_class)->dispose (object);
}

static void
tc_status_bars_class_init (TcStatusBarsClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = tc_status_bars_dispose;

  gtk_widget_class_set_template_from_resource (widget_class, TC_RESOURCES "live/status-bars.ui");
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, own_bar);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, own_label);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, own_retry);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, own_clear);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, own_close);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, own_cancel);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, fault_bar);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, fault_label);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, silence);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, login_bar);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, login_label);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, silence_login);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, sign_in);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, copy_link);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, documents_bar);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, documents_label);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, gap_bar);
  gtk_widget_class_bind_template_child (widget_class, TcStatusBars, gap_label);
  gtk_widget_class_bind_template_callback (widget_class, on_dismiss);
  gtk_widget_class_bind_template_callback (widget_class, on_sign_in);
  gtk_widget_class_bind_template_callback (widget_class, on_copy_link);
  gtk_widget_class_bind_template_callback (widget_class, on_clear);
  gtk_widget_class_bind_template_callback (widget_class, on_close);
  gtk_widget_class_bind_template_callback (widget_class, on_cancel);
  gtk_widget_class_bind_template_callback (widget_class, on_silence);
}

static void
tc_status_bars_init (TcStatusBars *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
