/**
 * Builds radio-like meshes out of network namespaces, and runs real daemons on them: for {@code starmesh demo}, for
 * {@code starmesh benchmark} and for the end-to-end tests. It needs root, and is not shipped.
 *
 * <p>The lab looks at a daemon only from outside, through packets, the kernel's tables and the control socket. So it
 * measures starmesh and babeld in the same way.
 *
 * <p>Each package uses only those above it in this list:
 *
 * <ul>
 *   <li>{@code machine}: namespaces and processes, and their removal
 *   <li>{@code layout}: who hears whom, as plain values
 *   <li>{@code node}: one node, and the daemon on it
 *   <li>{@code traffic}: data that is sent between nodes
 *   <li>{@code mesh}: nodes joined by an emulated air
 *   <li>{@code wifi}: a mesh on ns-3's model of 802.11
 *   <li>{@code measure}: what the daemons cost, and how results are printed
 *   <li>{@code demo} and {@code benchmark}: the two commands
 * </ul>
 */
@NullMarked
package org.starmesh.lab;

import org.jspecify.annotations.NullMarked;
