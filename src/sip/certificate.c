/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/certificate.h"

#include <string.h>

#define MAX_LENGTH_OCTETS 3

typedef enum
{
  TAG_OCTET_STRING = 0x04,
  TAG_OID = 0x06,
  TAG_SEQUENCE = 0x30,
  TAG_URI = 0x86,
  TAG_EXTENSIONS = 0xa3,
} Tag;

/* A stretch of DER that has yet to be read. */
typedef struct
{
  const guint8 *data;
  gsize size;
} Der;

/* Moves @der past its next element that has @tag, and gives that element's contents. */
static gboolean
take (Der *der, Tag tag, Der *out_contents)
{
  while (der->size >= 2)
    {
      gboolean is_wanted = der->data[0] == tag;
      gboolean is_long = der->data[1] >= 0x80;
      gsize header = 2 + (is_long ? der->data[1] & 0x7f : 0);
      gsize length = is_long ? 0 : der->data[1];

      if (header > MIN (der->size, 2 + MAX_LENGTH_OCTETS))
        return FALSE;
      for (gsize i = 2; i < header; i++)
        length = length << 8 | der->data[i];
      if (length > der->size - header)
        return FALSE;

      *out_contents = (Der){ der->data + header, length };
      *der = (Der){ der->data + header + length, der->size - header - length };
      if (is_wanted)
        return TRUE;
    }

  return FALSE;
}

/* RFC 5280 4.1 and 4.2.1.6 */
static gboolean
find_alternative_names (Der der, Der *out_names)
{
  static const guint8 subject_alt_name[] = { 0x55, 0x1d, 0x11 };
  Der certificate, signed_part, tagged, extensions, extension, id, value;

  if (!take (&der, TAG_SEQUENCE, &certificate) || !take (&certificate, TAG_SEQUENCE, &signed_part)
      || !take (&signed_part, TAG_EXTENSIONS, &tagged)
      || !take (&tagged, TAG_SEQUENCE, &extensions))
    return FALSE;

  while (take (&extensions, TAG_SEQUENCE, &extension))
    if (take (&extension, TAG_OID, &id) && id.size == sizeof subject_alt_name
        && memcmp (id.data, subject_alt_name, id.size) == 0)
      return take (&extension, TAG_OCTET_STRING, &value) && take (&value, TAG_SEQUENCE, out_names);

  return FALSE;
}

gboolean
tc_sip_certificate_names_domain (const guint8 *der, gsize size, const char *domain)
{
  g_autofree char *wanted = g_strconcat ("sip:", domain, NULL);
  Der names, uri;

  g_return_val_if_fail (domain != NULL, FALSE);

  if (!find_alternative_names ((Der){ der, size }, &names))
    return FALSE;

  while (take (&names, TAG_URI, &uri))
    if (uri.size == strlen (wanted)
        && g_ascii_strncasecmp ((const char *) uri.data, wanted, uri.size) == 0)
      return TRUE;

  return FALSE;
}
