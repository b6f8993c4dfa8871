/**
 * What the commands of all modules share.
 *
 * <p>A command runs in two steps. First its arguments are parsed by a grammar built from {@link Grammar}, and checked
 * with {@link Flags}. That step changes nothing, and a failure in it gives {@link ExitStatus#MISUSED}. It returns a
 * {@link Task}, which then does the work. Another module adds a command by implementing {@link Subcommand}.
 */
@NullMarked
package org.starmesh.text.command;

import org.jspecify.annotations.NullMarked;
