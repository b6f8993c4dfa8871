/**
 * Reads maps. {@link org.starmesh.map.format.MapFile} tells the format by the content, and hands the file to the reader
 * of that format.
 *
 * <p>A <b>sighting</b> is what one entry of a file says of a link. Most formats list a link once from each end, so the
 * readers only collect sightings, and {@code LinkSightings} makes links of them.
 */
@NullMarked
package org.starmesh.map.format;

import org.jspecify.annotations.NullMarked;
