/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "console/panel/checklist.h"

#include "base/time-text.h"
#include "console/common/widgets.h"

struct _TcChecklist
{
  GtkBox parent_instance;

  TcDesk *desk;
  TcIncident *incident;
  GPtrArray *steps; /* Steps, some of them spare */
  gboolean is_updating;
};

typedef struct
{
  TcChecklist *checklist;
  GtkCheckButton *button;
  GtkLabel *words;
  GtkLabel *byline;
} Step;

G_DEFINE_FINAL_TYPE (TcChecklist, tc_checklist, GTK_TYPE_BOX)

static void
on_toggled (const Step *step)
{
  TcChecklist *self = step->checklist;

  if (!self->is_updating)
    tc_desk_tick (self->desk, self->incident, gtk_label_get_text (step->words),
                  gtk_check_button_get_active (step->button));
}

static void
add_step (TcChecklist *self)
{
  GtkWidget *labels = g_object_new (GTK_TYPE_BOX, "spacing", 6, "hexpand", TRUE, NULL);
  Step *step = g_new (Step, 1);

  *step = (Step){
    .checklist = self,
    .button = g_object_new (GTK_TYPE_CHECK_BUTTON, "child", labels, NULL),
    .words = g_object_new (GTK_TYPE_LABEL, "xalign", 0.0, "hexpand", TRUE, "wrap", TRUE,
                           "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL),
    .byline = g_object_new (GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 18,
                            "css-classes", (const char *[]){ "dim-label", "caption", NULL }, NULL),
  };
  gtk_box_append (GTK_BOX (labels), GTK_WIDGET (step->words));
  gtk_box_append (GTK_BOX (labels), GTK_WIDGET (step->byline));
  gtk_box_append (GTK_BOX (self), GTK_WIDGET (step->button));
  g_signal_connect_swapped (step->button, "toggled", G_CALLBACK (on_toggled), step);
  g_ptr_array_add (self->steps, step);
}

static void
show_step (const Step *step, const char *words, const TcStepTaken *tick)
{
  g_autofree char *clock = tick != NULL ? tc_time_to_clock (tick->time) : NULL;
  g_autofree char *byline = tick != NULL ? g_strjoin (" ", clock, tick->dispatcher, NULL) : NULL;

  /* The procedure changes when a caller in an emergency call raises an alert. */
  if (g_strcmp0 (gtk_label_get_text (step->words), words) != 0)
    {
      tc_widget_drop_focus (GTK_WIDGET (step->button));
      tc_label_set_text_or_hide (step->words, words);
      tc_accessible_set_label (step->button, words);
    }

  tc_label_set_text_or_hide (step->byline, byline);
  gtk_check_button_set_active (step->button, tick != NULL);
}

void
tc_checklist_show (TcChecklist *self, TcDesk *desk, TcIncident *incident)
{
  const TcIncidentState *state = tc_incident_get_state (incident);
  g_auto (GStrv) steps = tc_procedures_list_steps (tc_desk_get_config (desk)->procedures, state);
  g_autoptr (GPtrArray) words = g_ptr_array_new ();

  self->desk = desk;
  g_set_object (&self->incident, incident);

  /* What was ticked under another procedure stays in view. */
  for (guint i = 0; steps[i] != NULL; i++)
    g_ptr_array_add (words, steps[i]);
  for (guint i = 0; state->ticks != NULL && i < state->ticks->len && i < TC_MAX_STEPS; i++)
    {
      char *step = g_array_index (state->ticks, TcStepTaken, i).key;

      if (step != NULL && tc_steps_find (state->ticks, step) != NULL
          && !g_strv_contains ((const char *const *) steps, step))
        g_ptr_array_add (words, step);
    }

  while (self->steps->len < words->len)
    add_step (self);

  self->is_updating = TRUE;
  for (guint i = 0; i < self->steps->len; i++)
    {
      const Step *step = self->steps->pdata[i];

      gtk_widget_set_visible (GTK_WIDGET (step->button), i < words->len);
      if (i < words->len)
        show_step (step, words->pdata[i], tc_steps_find (state->ticks, words->pdata[i]));
    }
  self->is_updating = FALSE;
}

void
tc_checklist_focus (TcChecklist *self)
{
  for (guint i = 0; i < self->steps->len; i++)
    {
      GtkCheckButton *button = ((const Step *) self->steps->pdata[i])->button;

      if (gtk_widget_get_visible (GTK_WIDGET (button)) && !gtk_check_button_get_active (button))
        {
          gtk_widget_grab_focus (GTK_WIDGET (button));
          return;
        }
    }
}

static void
tc_checklist_finalize (GObject *object)
{
  g_clear_object (&TC_CHECKLIST (object)->incident);
  g_ptr_array_unref (TC_CHECKLIST (object)->steps);

  G_OBJECT_CLASS (tc_checklist_parent_class)->finalize (object);
}

static void
tc_checklist_class_init (TcChecklistClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = tc_checklist_finalize;
}

static void
tc_checklist_init (TcChecklist *self)
{
  gtk_orientable_set_orientation (GTK_ORIENTABLE (self), GTK_ORIENTATION_VERTICAL);
  self->steps = g_ptr_array_new_with_free_func (g_free);
}
