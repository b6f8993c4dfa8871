/** What the commands of all modules share. */
@NullMarked
package org.starmesh.text.command;

import org.jspecify.annotations.NullMarked;
