# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data.
compare --as beats --source ecg --channels Direct_1 \
    --reference-files 'r*.beats.csv' --test-files 'r*.edf' "$data/abdominal"
figure 'scalp ECG: pooled F1 within 50 ms' "$(pooled f1)" '>= 0.999'

compare --as beats --source ecg --subject adult --tolerance 150 \
    --reference-files '*.atr' --test-files '*.hea' "$data/adult-ecg"
figure 'adult ECG: pooled F1 within 150 ms' "$(pooled f1)" '>= 0.997'

compare --as beats --source ecg --subject adult --tolerance 150 --channels 1 \
    --reference-files '*.atr' --test-files '*.hea' "$data/adult-ecg"
figure 'the same, first lead alone' "$(pooled f1)" '>= 0.997'
