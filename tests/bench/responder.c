/* SPDX-License-Identifier: GPL-3.0-or-later */

/* Any number of devices on one loopback port, which answer each request with 200 at once.
 *
 *   responder COUNT    prints its port, and then the Unix time at which it had COUNT alerts
 *
 * A retransmission is not counted. */

#include <arpa/inet.h>
#include <glib.h>
#include <stdio.h>
#include <sys/socket.h>

#define RECEIVE_BUFFER_SIZE (4 * 1024 * 1024)

static gboolean
is_copied (const char *line)
{
  static const char *const names[] = { "Via:", "From:", "To:", "Call-ID:", "CSeq:" };

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    if (g_str_has_prefix (line, names[i]))
      return TRUE;

  return FALSE;
}

/* Returns a hash of the headers that tell one request from another. */
static guint64
write_response (GString *response, const char *request)
{
  guint64 hash = 0;
  const char *end;

  g_string_assign (response, "SIP/2.0 200 OK\r\n");
  for (const char *line = request; (end = strchr (line, '\n')) != NULL && *line != '\r';
       line = end + 1)
    if (is_copied (line))
      g_string_append_len (response, line, end + 1 - line);
  g_string_append (response, "Content-Length: 0\r\n\r\n");

  for (gsize i = 0; i < response->len; i++)
    hash = hash * 1099511628211U + (guchar) response->str[i];
  return hash;
}

int
main (int argc, char **argv)
{
  static char request[65536];
  g_autoptr (GString) response = g_string_new (NULL);
  g_autoptr (GHashTable) alerts = g_hash_table_new (NULL, NULL);
  guint64 wanted = argc == 2 ? g_ascii_strtoull (argv[1], NULL, 10) : 0;
  struct sockaddr_in address = { .sin_family = AF_INET,
                                 .sin_addr.s_addr = htonl (INADDR_LOOPBACK) };
  socklen_t size = sizeof address;
  int fd = socket (AF_INET, SOCK_DGRAM, 0);
  ssize_t length;

  if (setsockopt (fd, SOL_SOCKET, SO_RCVBUF, &(int){ RECEIVE_BUFFER_SIZE }, sizeof (int)) != 0
      || bind (fd, (struct sockaddr *) &address, size) != 0
      || getsockname (fd, (struct sockaddr *) &address, &size) != 0)
    return 1;

  g_print ("%u\n", ntohs (address.sin_port));
  while (
      (length = recvfrom (fd, request, sizeof request - 1, 0, (struct sockaddr *) &address, &size))
      >= 0)
    {
      guint64 hash;

      request[length] = '\0';
      hash = write_response (response, request);
      sendto (fd, response->str, response->len, 0, (struct sockaddr *) &address, size);

      if (strstr (request, "Tocsin-Alert-ID") != NULL
          && g_hash_table_add (alerts, GSIZE_TO_POINTER (hash))
          && g_hash_table_size (alerts) == wanted)
        g_print ("%f\n", (double) g_get_real_time () / G_USEC_PER_SEC);
    }

  return 1;
}
