/**
 * Makes network namespaces and processes on this machine, and makes sure that none outlives its owner.
 *
 * <p>A {@link org.starmesh.lab.machine.Lab} owns a folder under /run, its namespaces and its processes. The names of
 * the folder and the namespaces start with the lab's name, which holds the owner's process id and start time. A lab
 * ends in one of three ways:
 *
 * <ul>
 *   <li>It is closed, and removes what it owns.
 *   <li>The JVM gets a signal, and a shutdown hook does the same.
 *   <li>The JVM is killed. The next lab to open finds a folder whose owner is dead, and removes that lab.
 * </ul>
 *
 * <p>The folder is made first and removed last, so whatever is left can be found. The machine's own network is never
 * changed: a command runs inside a namespace, and Java code enters a namespace only on a thread that ends there.
 */
@NullMarked
package org.starmesh.lab.machine;

import org.jspecify.annotations.NullMarked;
