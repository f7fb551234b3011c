-- SPDX-License-Identifier: GPL-3.0-or-later
-- A profile for tilemaker 2: as much of the Shortbread schema as the exercise needs.

node_keys = { "addr:housenumber", "amenity", "place", "railway", "tourism" }

local function set_of(words)
  local set = {}
  for word in words:gmatch("%S+") do set[word] = true end
  return set
end

local main_roads = set_of("motorway trunk primary secondary tertiary")
local rails = set_of("rail tram")
local greens = set_of("cemetery forest garden grass park pitch playground wood")
local sights = set_of("bus_station cinema fire_station hospital hotel library marketplace museum " ..
                      "park pedestrian place_of_worship police school station theatre townhall")

local function is_underground(object)
  return object:Find("tunnel") == "yes" or (tonumber(object:Find("layer")) or 0) < 0
end

local function first_of(object, keys, values)
  for key in keys:gmatch("%S+") do
    if values[object:Find(key)] then return object:Find(key) end
  end
end

-- start(layer) begins a point for the object.
local function add_points(object, start)
  local sight = first_of(object, "amenity tourism leisure railway", sights)

  if object:Holds("addr:housenumber") then
    start("addresses")
    object:Attribute("housenumber", object:Find("addr:housenumber"))
  end
  if sight and object:Holds("name") then
    start("pois")
    object:Attribute("amenity", sight)
    object:Attribute("name", object:Find("name"))
  end
end

local function add_street(way, kind)
  local function add_line(layer)
    way:Layer(layer, false)
    way:Attribute("kind", kind)
    if is_underground(way) then way:AttributeBoolean("tunnel", true) end
    if not main_roads[kind] then way:MinZoom(13) end
  end

  add_line("streets")
  if way:Holds("name") and not rails[kind] then
    add_line("street_labels")
    way:Attribute("name", way:Find("name"))
  end
end

function node_function(node)
  add_points(node, function(layer) node:Layer(layer, false) end)
  if node:Holds("place") and node:Holds("name") then
    node:Layer("place_labels", false)
    node:Attribute("kind", node:Find("place"))
    node:Attribute("name", node:Find("name"))
    if node:Find("place") ~= "city" then node:MinZoom(12) end
  end
end

function way_function(way)
  local green = first_of(way, "leisure landuse natural", greens)
  local is_area = way:Find("area") == "yes" or way:Find("type") == "multipolygon"

  if way:Holds("highway") and is_area then
    if is_underground(way) then return end
    way:Layer("street_polygons", true)
    way:Attribute("kind", way:Find("highway"))
  elseif way:Holds("highway") then
    add_street(way, way:Find("highway"))
  elseif rails[way:Find("railway")] then
    add_street(way, way:Find("railway"))
  elseif not way:IsClosed() then
    return
  elseif way:Find("natural") == "water" or way:Find("natural") == "coastline" then
    way:Layer("water_polygons", true)
  elseif way:Holds("building") and not is_underground(way) then
    way:Layer("buildings", true)
  elseif green then
    way:Layer("land", true)
    way:Attribute("kind", green)
  end

  if way:IsClosed() then add_points(way, function(layer) way:LayerAsCentroid(layer) end) end
end
