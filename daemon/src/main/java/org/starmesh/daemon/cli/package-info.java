/**
 * The command line. {@link Commands} is its grammar, from which the help, the manual pages and the shell's completion
 * are made. The options of {@code run} come from the declarations in {@code DaemonSettings}.
 *
 * <p>{@link Cli} parses and checks the arguments, and then runs the command: the daemon itself, one of the {@link
 * ClientCommands} that talk to a daemon, or one of the {@link FileCommands} that need none.
 */
@NullMarked
package org.starmesh.daemon.cli;

import org.jspecify.annotations.NullMarked;
