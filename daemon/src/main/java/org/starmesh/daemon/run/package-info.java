/**
 * One run of the daemon: its start, the routing loop, reloads and its end.
 *
 * <p>{@code Daemon} makes every check that can refuse the start before it changes anything in the kernel. The thread
 * that started it then becomes the <i>routing loop</i>, and alternates between a turn of the node and a wait. Other
 * threads never touch the node: signals and clients hand tasks to the loop, and the log is written by a thread of its
 * own.
 */
@NullMarked
package org.starmesh.daemon.run;

import org.jspecify.annotations.NullMarked;
