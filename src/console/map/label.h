/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <pango/pangocairo.h>

#include "console/map/canvas.h"

/* A name at a place on the map, at one zoom level. */

/* No part of a label, nor the room that it keeps free, is farther from its anchor, in pixels. */
#define TC_LABEL_REACH 128

/* From the most important to the least. */
typedef enum
{
  TC_LABEL_NONE,
  TC_LABEL_CITY,
  TC_LABEL_SITE_AREA,
  TC_LABEL_SITE_POINT,
  TC_LABEL_TOWN,
  TC_LABEL_MAIN_ROAD,
  TC_LABEL_DISTRICT,
  TC_LABEL_STREET,
  TC_LABEL_SITE_LINE,
  TC_LABEL_LANE,
  TC_LABEL_LANDMARK,
  TC_LABEL_WATER,
  TC_LABEL_HOUSE_NUMBER,
  TC_LABEL_SITE_CROWD, /* one of too many to name them all */
  TC_LABEL_AMENITY,
  TC_LABEL_GRID,
  TC_N_LABEL_ROLES
} TcLabelRole;

typedef struct
{
  TcLabelRole role;
  const char *text;
  TcWorldPoint centre; /* in pixels from the world's corner */
  double angle;
  double width;
  double height;
  gboolean marks_point; /* it then hangs under a dot, which is part of it */
} TcLabel;

/* A layout for the functions below, on this thread. */
PangoLayout *tc_label_create_layout (void);

/* Sets its width and height. */
void tc_label_measure (TcLabel *self, PangoLayout *layout);

/* Makes a measured label hang under the point that was its centre. */
void tc_label_hang (TcLabel *self);

/* The upright box around it and its halo, in pixels. */
TcWorldBox tc_label_get_box (const TcLabel *self);

/* How far from its centre the anchor of a label can be that conflicts with it. */
double tc_label_get_range (const TcLabel *self);

/* Whether they touch, or say the same too close together. */
gboolean tc_label_conflicts (const TcLabel *a, const TcLabel *b);

void tc_label_paint (const TcLabel *self, const TcCanvas *canvas, PangoLayout *layout);
