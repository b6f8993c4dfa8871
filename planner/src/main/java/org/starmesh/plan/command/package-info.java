/**
 * The command {@code starmesh plan}, and its two forms of output. Both are streamed, since on a long line of nodes the
 * lists of who is cut off grow with the square of its length.
 */
@NullMarked
package org.starmesh.plan.command;

import org.jspecify.annotations.NullMarked;
