/**
 * Link vectors in regions of interest (LVRI), by Ghosh and Garcia-Luna-Aceves. The routers on and near the path of a
 * flow form a <b>region</b> and run STAR among themselves; the others send no link state. See docs/protocols/lvri.md.
 *
 * <h2>Terms</h2>
 *
 * <ul>
 *   <li>A source's <b>mesh request</b> gives each router its <b>S-label</b>, the cost from the source.
 *   <li>The destination's <b>mesh announcement</b> gives each router its <b>D-label</b>, the cost to the destination.
 *   <li>A <b>round</b> is one request with its announcements, which {@code Regions} handles.
 *   <li>The <b>bound</b> is the cost from source to destination plus the setting {@code delta}.
 *   <li>An <b>interest</b> is a region that this router is the source of. {@code Interests} starts a new round for each
 *       at every interval, while packets flow.
 *   <li>A <b>member</b> is a neighbor in any region. The members are this router's <b>partners</b> in STAR while it is
 *       in a region too.
 * </ul>
 *
 * <h2>States of a router</h2>
 *
 * <ul>
 *   <li>Outside: it only passes requests on.
 *   <li>In the hysteresis zone: it holds a D-label and may answer a short request from it, but passes no announcement
 *       on.
 *   <li>In a region: its two labels add up to at most the bound, or it gave a router in the region its S-label. It
 *       passes announcements on and runs STAR. After 3.5 intervals without such an announcement it leaves, and tells
 *       its neighbors.
 * </ul>
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>Labels decide only who is in a region. All routes come from STAR, whose feasibility condition keeps them free
 *       of loops.
 *   <li>A router has one source tree, however many regions it is in.
 * </ul>
 */
@NullMarked
package org.starmesh.core.lvri;

import org.jspecify.annotations.NullMarked;
