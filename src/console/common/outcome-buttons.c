/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/common/outcome-buttons.h"

struct _TcOutcomeButtons
{
  GtkBox parent_instance;

  GtkToggleButton *buttons[TC_FINDING_TEST + 1]; /* by TcFinding */
  TcDesk *desk;
  TcIncident *incident;
  TcFinding finding;
};

G_DEFINE_FINAL_TYPE (TcOutcomeButtons, tc_outcome_buttons, GTK_TYPE_BOX)

static void
show_finding (TcOutcomeButtons *self)
{
  for (TcFinding finding = TC_FINDING_GENUINE; finding <= TC_FINDING_TEST; finding++)
    gtk_toggle_button_set_active (self->buttons[finding], finding == self->finding);
}

/* A button shows as chosen only once the journal has it. */
static void
on_clicked (TcOutcomeButtons *self, GtkToggleButton *button)
{
  for (TcFinding finding = TC_FINDING_GENUINE; finding <= TC_FINDING_TEST; finding++)
    if (self->buttons[finding] == button && finding != self->finding)
      tc_desk_give_outcome (self->desk, self->incident, finding);

  show_finding (self);
}

void
tc_outcome_buttons_show (TcOutcomeButtons *self, TcDesk *desk, TcIncident *incident,
                         TcFinding finding)
{
  self->desk = desk;
  g_set_object (&self->incident, incident);
  self->finding = finding;
  show_finding (self);
}

static void
tc_outcome_buttons_finalize (GObject *object)
{
  g_clear_object (&TC_OUTCOME_BUTTONS (object)->incident);

  G_OBJECT_CLASS (tc_outcome_buttons_parent_class)->finalize (object);
}

static void
tc_outcome_buttons_class_init (TcOutcomeButtonsClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_outcome_buttons_finalize;
}

static void
tc_outcome_buttons_init (TcOutcomeButtons *self)
{
  gtk_widget_add_css_class (GTK_WIDGET (self), "linked");

  for (TcFinding finding = TC_FINDING_GENUINE; finding <= TC_FINDING_TEST; finding++)
    {
      self->buttons[finding] = g_object_new (GTK_TYPE_TOGGLE_BUTTON, "label",
                                             tc_finding_get_label (finding), "hexpand", TRUE, NULL);
      g_signal_connect_swapped (self->buttons[finding], "clicked", G_CALLBACK (on_clicked), self);
      gtk_box_append (GTK_BOX (self), GTK_WIDGET (self->buttons[finding]));
    }
}
