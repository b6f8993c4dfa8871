/**
 * Spreads the routers' names and positions, in every mode. Each router passes on an entry that is news to it, in room
 * that its broadcasts have left. A router that meets a neighbor whose name it lacks asks for all that the neighbor
 * knows. Nothing is refreshed, so names cost nothing at rest; a survey fills any gap that loss or a released router
 * has left.
 */
@NullMarked
package org.starmesh.core.naming;

import org.jspecify.annotations.NullMarked;
