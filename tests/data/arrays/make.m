% Writes the Octave fixtures in this folder. Run it here; make.py describes the entries.
[k, m, t] = ndgrid(0:1, 0:2, 0:3);
H = 100 * t + 10 * k + m + (m - k - 0.5) * 1i;
text = 'measured';
record.seed = 1;
cells = {1, 'abc'};
thin = sparse(eye(3));
flag = true;
% The default header names the user and the machine.
save_header_format_string('# Created by Octave');

save('-v6', 'octave_v6.mat', 'text', 'record', 'cells', 'thin', 'flag', 'H');
save('-v7', 'octave_v7.mat', 'text', 'record', 'cells', 'thin', 'flag', 'H');
save('-text', 'octave_text.mat', 'H');
csvwrite('octave_csvwrite.csv', H(:, :, 1));
