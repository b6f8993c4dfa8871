package org.starmesh.sim.command.input;

/**
 * A node as the user wrote it, to be looked up once the mesh is known.
 *
 * @param where the flag, or the place in a file
 */
record NodeName(String text, String where) {}
