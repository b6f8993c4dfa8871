/**
 * A map of a mesh, whatever file it came from: its nodes with their names, its gateways, and its links.
 *
 * <p>Nodes are numbered from 0, in the order of the file.
 */
@NullMarked
package org.starmesh.map;

import org.jspecify.annotations.NullMarked;
