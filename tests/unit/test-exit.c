/* SPDX-License-Identifier: GPL-3.0-or-later */

#include <dlfcn.h>
#include <stdio.h>
#include <unistd.h>

#include "sip/agent.h"

static gpointer
do_nothing (gpointer data)
{
  return g_thread_self ();
}

/* sofia-sip's destructor runs at exit, while a pool of GIO's may still be starting a thread. */
static void
test_thread_after_destructor (void)
{
  GCallback destructor = (GCallback) dlsym (RTLD_DEFAULT, "sofia_su_uniqueid_destructor");

  g_assert_nonnull (destructor);
  g_thread_join (g_thread_new ("before", do_nothing, NULL));
  destructor ();
  g_assert_nonnull (g_thread_join (g_thread_new ("after", do_nothing, NULL)));
}

/* As in every program that can speak SIP, an agent is linked in, and need not be made. */
__attribute__ ((used)) static const volatile GCallback linked = (GCallback) tc_sip_agent_new;

int
main (int argc, char **argv)
{
  int status;

  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/exit/thread-after-destructor", test_thread_after_destructor);
  status = g_test_run ();

  /* The destructor cannot run twice. */
  (void) fflush (stdout);
  _exit (status);
}
