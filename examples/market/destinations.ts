import { topic, userQueue } from 'conneg/messaging';
import { Fill, Quote } from './models';

export const quotes = topic('/topic/quotes', Quote);
export const fills = userQueue('/user/queue/fills', Fill);
