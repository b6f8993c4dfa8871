package org.starmesh.text.command;

import org.starmesh.text.Failure;

/** What a command line asks for, once its arguments have been checked. */
public interface Task {
    /** Returns the {@link ExitStatus}. */
    int run() throws Failure;
}
